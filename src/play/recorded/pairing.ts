// Which message of another run stands for which recorded one, and how the two differ.
import { type Json, sameJson } from "../../support/index.js";
import type { RecordedMessage } from "../../traffic/index.js";
import { type Difference, differencesBetween } from "../differences.js";
import { type Path, pathTest, valueAt, withValue } from "../paths.js";
import { Handles } from "./handles.js";
import { isEmpty, type Script, type Tie } from "./script.js";

/** How many recorded messages of a label are searched for a live one. */
export const LOOK_AHEAD = 200;
/** Once a message fits, this many more are searched for one that has the same tokens too. */
const RIVALS = 16;

export class Pairing {
  readonly handles: Handles;
  private readonly isIgnored: (path: Path) => boolean;
  private readonly twins = new Map<RecordedMessage, RecordedMessage>();
  /** By sender and label, in their order. Replies are found through their requests. */
  private readonly unpaired = new Map<string, Set<RecordedMessage>>();

  constructor(
    private readonly script: Script,
    role: string,
    ignore: readonly string[],
  ) {
    this.isIgnored = pathTest(ignore);
    this.handles = new Handles(script, role, this.isIgnored);
    for (const message of script.messages)
      if (message.part !== "reply")
        this.unpaired.set(kindOf(message), this.unpairedLike(message).add(message));
  }

  twinOf(recorded: RecordedMessage): RecordedMessage | undefined {
    return this.twins.get(recorded);
  }

  unpairedLike(live: RecordedMessage): Set<RecordedMessage> {
    return this.unpaired.get(kindOf(live)) ?? new Set();
  }

  /** For a message that the played side has sent itself. */
  join(recorded: RecordedMessage, live: RecordedMessage): void {
    this.twins.set(recorded, live);
    this.unpaired.get(kindOf(recorded))?.delete(recorded);
  }

  /** Joins them, learns the live side's ids and tokens, and says what else differs. */
  pair(recorded: RecordedMessage, live: RecordedMessage): Difference[] {
    const { handles } = this;
    this.join(recorded, live);
    for (const path of this.script.tokensOf(recorded))
      handles.bind({ path, before: valueAt(recorded.payload, path), after: valueAt(live.payload, path) });
    const all = [...this.rawDifferences(recorded, live)];
    for (const difference of all) if (handles.isFresh(recorded, difference)) handles.bind(difference);
    handles.settle(recorded);
    return all.filter((difference) => this.counts(recorded, difference));
  }

  /** The first of the candidates that says the same, looking at no more than `most`. */
  find(
    live: RecordedMessage,
    candidates: Iterable<RecordedMessage>,
    most = Number.POSITIVE_INFINITY,
  ): RecordedMessage | undefined {
    const hasSameTokens = (recorded: RecordedMessage): boolean =>
      this.script
        .tokensOf(recorded)
        .every((path) => sameJson(valueAt(recorded.payload, path), valueAt(live.payload, path)));
    let first: RecordedMessage | undefined;
    let left = most;
    for (const recorded of candidates) {
      if (left-- === 0) break;
      if (!this.isTiedAlike(recorded, live) || !this.differences(recorded, live).next().done) continue;
      if (hasSameTokens(recorded)) return recorded;
      if (!first) [first, left] = [recorded, RIVALS];
    }
    return first;
  }

  /** As `pair` would find them, but nothing is learnt. */
  *differences(recorded: RecordedMessage, live: RecordedMessage): Generator<Difference> {
    for (const difference of this.rawDifferences(recorded, live))
      if (this.counts(recorded, difference) && !this.handles.isFresh(recorded, difference)) yield difference;
  }

  /** Whether the two are about the same request, token or document. */
  isTiedAlike(recorded: RecordedMessage, live: RecordedMessage): boolean {
    return this.script.tiesOf(recorded).every((tie) => {
      const key = this.liveKey(recorded, tie);
      return key !== undefined && sameJson(key, valueAt(live.payload, tie.path));
    });
  }

  /** Whether the live side knows every key that the message repeats. */
  canTranslate(recorded: RecordedMessage): boolean {
    return this.script.tiesOf(recorded).every((tie) => this.liveKey(recorded, tie) !== undefined);
  }

  /** The recorded message with the live side's ids and tokens. A reply answers `request`, if that is given. */
  translate(recorded: RecordedMessage, request?: RecordedMessage, amended = recorded.payload): Json {
    let payload = this.handles.translate(amended);
    for (const tie of this.script.tiesOf(recorded)) {
      const { origin } = tie;
      const isAnswered = request && origin && origin.message === this.script.recording.requestOf(recorded);
      const key = isAnswered ? valueAt(request.payload, origin.path) : this.liveKey(recorded, tie);
      const isKept = sameJson(valueAt(amended, tie.path), valueAt(recorded.payload, tie.path));
      if (key !== undefined && isKept) payload = withValue(payload, tie.path, key);
    }
    return payload;
  }

  private liveKey(recorded: RecordedMessage, { path, origin }: Tie): Json | undefined {
    if (!origin) return valueAt(recorded.payload, path) ?? null;
    return valueAt(this.twins.get(origin.message)?.payload, origin.path);
  }

  private rawDifferences(recorded: RecordedMessage, live: RecordedMessage): Generator<Difference> {
    return differencesBetween(this.script.contentOf(recorded), this.script.contentOf(live));
  }

  /** Whether the path is that of the sender's process, which is another on each run. */
  isProcessId(recorded: RecordedMessage, path: Path): boolean {
    return sameJson(path, this.script.processIdOf(recorded));
  }

  private counts(recorded: RecordedMessage, difference: Difference): boolean {
    const { part, conversation } = recorded;
    const { path, before, after } = difference;
    // A call with no arguments is written with `{}` or without.
    const isCall = part !== "reply" && conversation.kind !== "text";
    if (isCall && path.length === 1 && isEmpty(before) && isEmpty(after)) return false;
    return !this.isIgnored(path) && !this.isProcessId(recorded, path) && !this.handles.explains(difference);
  }
}

/** Plain messages come in one order, whatever their labels. */
function kindOf({ from, label, conversation }: RecordedMessage): string {
  return conversation.kind === "text" ? from : `${from}\0${label}`;
}
