// The shape of a frame, for readers of traffic that need no sessions.
export { type Frame, isFrame } from "./frames.js";
