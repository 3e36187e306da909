// A language server answers a change to a document with a notification: the document's diagnostics.
import type { Json } from "../../support/index.js";
import type { RecordedMessage } from "../../traffic/index.js";
import { valueAt } from "../paths.js";

const PUBLISH = "textDocument/publishDiagnostics";
const CHANGES = ["textDocument/didOpen", "textDocument/didChange"];
/** Diagnostics that stood for this long were the server's last word. */
const QUIET_MS = 2000;

export class Diagnostics {
  /** The recorded ones that do not depend on timing. A server may skip or merge the others. */
  private readonly settled: ReadonlySet<RecordedMessage>;
  private readonly latest = new Map<Json | undefined, RecordedMessage>();

  constructor(messages: readonly RecordedMessage[], client: string) {
    const end = messages.findIndex(({ from, label }) => from === client && label === "shutdown");
    const before = end < 0 ? messages : messages.slice(0, end + 1);
    const events = before.filter(({ from, part, label }) =>
      from === client
        ? label === "shutdown" || (part === "notification" && !label.startsWith("$/"))
        : label === PUBLISH,
    );
    this.settled = new Set([...answersInStep(events), ...lastWords(events)]);
  }

  isSettled(recorded: RecordedMessage): boolean {
    return this.settled.has(recorded);
  }

  hear(live: RecordedMessage): void {
    if (live.label === PUBLISH) this.latest.set(documentOf(live), live);
  }

  /** What the live server says by now of the same document. */
  standingFor(recorded: RecordedMessage): RecordedMessage | undefined {
    return this.latest.get(documentOf(recorded));
  }
}

function documentOf({ label, payload }: RecordedMessage): Json | undefined {
  return valueAt(payload, label === PUBLISH ? ["params", "uri"] : ["params", "textDocument", "uri"]);
}

/** From a server that publishes once for each change, for as long as the client waits for that before its next. */
function answersInStep(events: readonly RecordedMessage[]): RecordedMessage[] {
  const answers: RecordedMessage[] = [];
  let change: RecordedMessage | undefined;
  let isInStep = true;
  const published = new Set<Json | undefined>();
  for (const event of events) {
    const document = documentOf(event);
    if (event.label === PUBLISH) {
      if (published.has(document)) return [];
      published.add(document);
      if (!change || documentOf(change) !== document) continue;
      if (isInStep) answers.push(event);
      change = undefined;
    } else {
      published.clear();
      if (change) isInStep = false;
      change = CHANGES.includes(event.label) ? event : undefined;
    }
  }
  return answers;
}

function lastWords(events: readonly RecordedMessage[]): RecordedMessage[] {
  const words: RecordedMessage[] = [];
  const standing = new Map<Json | undefined, RecordedMessage>();
  for (const event of events) {
    if (event.label === PUBLISH) {
      standing.set(documentOf(event), event);
      continue;
    }
    for (const word of standing.values())
      if ((event.time ?? Number.NaN) - (word.time ?? Number.NaN) >= QUIET_MS) words.push(word);
    standing.clear();
  }
  return words;
}
