// The calls of a session alone, so that the worker of a live role starts without the parsers.
export {
  describeOperation,
  describeRivalry,
  isAwaitedBy,
  type ReceivingMethod,
  resultOf,
  type Wait,
  waitsOf,
} from "./session.js";
