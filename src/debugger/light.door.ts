// What every subcommand needs, so that `check` starts without the debugger.
export { findExample } from "./examples.js";
export { CommandError, RefusedTarget } from "./task.js";
