// The rows of an answer about recorded traffic: the rule, the message, and the earlier one that it conflicts with.
import {
  atOf,
  type Branch,
  blamesMessage,
  captionParts,
  eventOfRecorded,
  type Finding,
  type RecordedMessage,
  type Recording,
  sendNameOf,
  showCall,
} from "../../history/index.js";
import type { Debugger } from "../debugger.js";
import { eventOfFinding } from "../problem-events.js";
import type { CauseJson } from "./explanation.js";
import type { Rows } from "./program.js";

const GIST_LENGTH = 100;
const LONGEST_CHAIN = 12;

const BLANK = { isRepeat: false, values: [], action: null, event: null, at: null, source: null } as const;

/** Those of the newest faulty message up to the cursor, or else of the first; a fault goes before a warning. */
export function findingsNear(run: Debugger, { findings }: Recording): Finding[] {
  const { event } = run.timeline;
  const errors = findings.filter(({ severity }) => severity === "error");
  const candidates = errors.length > 0 ? errors : findings;
  const nearest =
    findings.find((finding) => eventOfFinding(run, finding) === event) ??
    candidates.findLast((finding) => eventOfFinding(run, finding) <= event) ??
    candidates[0];
  return nearest ? findings.filter(({ message }) => message === nearest.message) : [];
}

class TrafficRows implements Rows {
  readonly causes: CauseJson[] = [];
  readonly subjects: RecordedMessage[][] = [];

  constructor(
    private readonly run: Debugger,
    private readonly recording: Recording,
  ) {}

  addFinding(finding: Finding): void {
    const { severity, sentence, at, message, earlier, ruleAt } = finding;
    const kind = severity === "warning" ? "warning" : "failure";
    const event = eventOfFinding(this.run, finding);
    const parent = this.add({ ...BLANK, kind, parent: null, text: sentence, at, event });
    const remark = blamesMessage(finding) ? "is at fault" : "came just before";
    if (message) this.addMessage(message, parent, "message", remark);
    if (earlier) this.addMessage(earlier, parent, "earlier", "is the earlier message");
    const request = message && this.recording.requestOf(message);
    if (request && request !== earlier) this.addMessage(request, parent, "message", "is its request");
    if (ruleAt !== undefined)
      this.add({ ...BLANK, kind: "rule", parent, text: "where the protocol says so", at: ruleAt });
  }

  /** A reply comes of its request, and a span's call of the call that it was made in. */
  addChain(message: RecordedMessage): void {
    let parent = this.addMessage(message, null, "message", "");
    for (let later = message, left = LONGEST_CHAIN; left > 0; left--) {
      const request = this.recording.requestOf(later);
      const earlier = request ?? later.after?.at(-1);
      if (!earlier) return;
      parent = this.addMessage(earlier, parent, "message", request ? "is its request" : "led to it");
      later = earlier;
    }
  }

  private addMessage(
    message: RecordedMessage,
    parent: number | null,
    kind: CauseJson["kind"],
    remark: string,
  ): number {
    const { timeline } = this.run;
    const first = timeline.branches[0] as Branch;
    const event = eventOfRecorded(timeline, message) ?? null;
    const [, gist] = captionParts(message, GIST_LENGTH);
    const head = [`${message.from} → ${message.to}`, showCall(message, this.recording), remark].filter(
      Boolean,
    );
    const cause: CauseJson = {
      ...BLANK,
      kind,
      parent,
      text: head.join(" ") + (gist && `${remark ? ":" : ""} ${gist}`),
      values: [{ name: "payload", value: message.payload }],
      action: sendNameOf(timeline, first.momentAt(event ?? 0).configuration, message) ?? null,
      event,
      at: atOf(message),
    };
    return this.add(cause, message);
  }

  private add(cause: CauseJson, ...subjects: RecordedMessage[]): number {
    this.subjects.push(subjects);
    return this.causes.push(cause) - 1;
  }
}

/** With no finding, it is the message's own causes. */
export function trafficRows(
  run: Debugger,
  recording: Recording,
  findings: readonly Finding[],
  message: RecordedMessage | undefined,
): Rows {
  const rows = new TrafficRows(run, recording);
  for (const finding of findings) rows.addFinding(finding);
  if (message && findings.length === 0) rows.addChain(message);
  return rows;
}
