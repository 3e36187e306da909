// The calls of a session alone, so that the worker of a live role starts without the parsers.
export { describeAction, describeRivalry, isAwaitedBy, resultOf, waitsOf } from "./session.js";
