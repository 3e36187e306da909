// Drafting a protocol from traffic. It has a door of its own, so that checking a recording does not load it.
export { inferProtocol } from "./infer/infer.js";
