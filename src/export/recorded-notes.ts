// What a chart of recorded traffic says beside its messages.
import type { Send } from "../engine/index.js";
import {
  type Finding,
  type Incident,
  type RecordedMessage,
  type Recording,
  recordedOf,
} from "../history/index.js";
import { count } from "../support/index.js";
import { type Note, placedNote } from "./note.js";

const MOST_AT_A_MESSAGE = 5;

export class RecordedNotes {
  private readonly noted = new Set<RecordedMessage | undefined>();
  /** By the index of the message that they are drawn after. */
  private readonly incidents = new Map<number, Incident[]>();

  constructor(private readonly recording: Recording) {
    for (const incident of recording.incidents) {
      const index = Math.max(0, incident.position - 1);
      const own = this.incidents.get(index) ?? [];
      if (own.length < MOST_AT_A_MESSAGE) this.incidents.set(index, [...own, incident]);
    }
  }

  get summary(): string {
    const faults = this.recording.findings.filter(isFault).length;
    return faults > 0 ? `, ${count(faults, "violation")}` : "";
  }

  after(send: Send, lane: number): Note[] {
    const message = recordedOf(send);
    if (!message || this.noted.has(message)) return [];
    this.noted.add(message);
    const incidents = this.incidents.get(message.index) ?? [];
    return [
      ...this.recording
        .findingsAt(message)
        .slice(0, MOST_AT_A_MESSAGE)
        .map((finding) => noteOf(finding, lane)),
      ...incidents.map(({ text, at }) => placedNote({ kind: "note", message: text, at }, lane, false)),
    ];
  }

  /** The first faults of the messages that the chart does not show. */
  faultsLeftOut(most: number): Note[] {
    const unseen = this.recording.findings.filter(
      (finding) => isFault(finding) && !this.noted.has(finding.message),
    );
    return unseen.slice(0, most).map((finding) => noteOf(finding, 0));
  }
}

function isFault({ severity }: Finding): boolean {
  return severity === "error";
}

function noteOf(finding: Finding, lane: number): Note {
  const kind = isFault(finding) ? "violation" : "warning";
  return placedNote({ kind, message: finding.sentence, at: finding.at }, lane, isFault(finding));
}
