import type { Finding } from "../../history/recording.door.js";
import type { Conversation, TrafficEvent } from "../events.js";

/** Lays a protocol over the events. */
export interface Judge {
  add(event: TrafficEvent): void;
  /** The name of the protocol that it holds the conversation to. */
  protocolOf(conversation: Conversation): string | null;
}

export type JudgeMaker = (report: (conversation: Conversation, finding: Finding) => void) => Judge;
