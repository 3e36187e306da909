// Recorded messages alone, for readers and checkers that need no engine.
export {
  atOf,
  type Conversation,
  type Observed,
  type Place,
  type RecordedMessage,
  type TrafficKind,
} from "./recording/message.js";
export { type Finding, type Incident, Recording } from "./recording/recording.js";
