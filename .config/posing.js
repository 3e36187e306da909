// Preloaded by posed-terminal.js: it makes a program's pipes pass for a terminal of COLUMNS × LINES.
import { syncBuiltinESMExports } from "node:module";
import tty from "node:tty";

const { COLUMNS, LINES } = process.env;
tty.isatty = () => true;
syncBuiltinESMExports();
Object.assign(process.stdin, { isTTY: true, setRawMode() {} });
Object.assign(process.stdout, { isTTY: true, columns: Number(COLUMNS), rows: Number(LINES) });
