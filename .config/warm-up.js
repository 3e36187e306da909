// The child process of `cacheCode`. It poses as a terminal, so that the screen's code is compiled too.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import tty from "node:tty";
import { pathToFileURL } from "node:url";
import v8 from "node:v8";
import { cachePath, compile, start } from "../dist/launch.js";

const [path, commandLines] = process.argv.slice(2);
const url = pathToFileURL(path);
const script = compile(url);
Object.assign(process.stdin, { isTTY: true, setRawMode() {} });
tty.isatty = () => true;
// V8 refuses a cache that was made under other flags than those it starts with.
v8.setFlagsFromString = () => {};
process.on("exit", () => {
  writeFileSync(cachePath(url), script.createCachedData());
  // The end of the piped keys looks like a hang-up.
  process.exitCode = 0;
});
for (const words of JSON.parse(commandLines)) {
  process.argv = [process.execPath, path, ...words];
  start(script, url);
  await once(process, "beforeExit");
}
