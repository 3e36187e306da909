// The library. It loads neither Ink nor React.
export { type LoadOptions, load, type Run } from "./debugger/library.js";
export type { MessageJson, ProblemJson, SessionJson, State } from "./debugger/state.js";
export { CommandError } from "./debugger/task.js";
export * from "./runtime/index.js";
export { type Diagnostic, InputError, UsageError } from "./syntax/diagnostics.js";
export type { Protocol } from "./types/protocol.js";
