// The error alone, so that a command that reads no traffic starts without the readers.
import type { Notice } from "./events.js";

/** The recordings cannot be judged, because records in them are malformed. */
export class TraceError extends Error {
  override readonly name = "TraceError";

  constructor(readonly notices: readonly Notice[]) {
    super(notices.map(({ at, message }) => `${at}: ${message}`).join("\n"));
  }
}
