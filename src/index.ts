export * from "./runtime/index.js";
export type { Protocol } from "./types/protocol.js";
