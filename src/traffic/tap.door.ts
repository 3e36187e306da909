// Recording the traffic of unmodified programs.
export { type ExitStatus, StartError, start } from "./tap/child.js";
export { Tap } from "./tap/connection.js";
export { TapFile } from "./tap/file.js";
export { tapStdio } from "./tap/stdio.js";
