// Preloaded into the program under measurement: it makes its pipes pass for a 120×40 terminal.
import tty from "node:tty";

tty.isatty = () => true;
Object.assign(process.stdin, { isTTY: true, setRawMode() {} });
Object.assign(process.stdout, { isTTY: true, columns: 120, rows: 40 });
