// The calls of a session alone, so that the worker of a live role starts without the parsers.
export { describeAction, receivedValue } from "./session.js";
