// Checking recordings against slices, with verdicts as plain data.
import { basename } from "node:path";
import type { Rulebook, Slice } from "../../protocol/index.js";
import { onDisk } from "../../support/index.js";
import { TraceError } from "../error.door.js";
import { atOf, type Conversation, type Notice, spanIdOf, type TrafficEvent } from "../events.js";
import { isNamed } from "../gathering/gatherer.js";
import { readTraffic } from "../read.js";
import type { TraceInput } from "../reading/inputs.js";
import { MAX_UNREADABLE } from "../reading/limits.js";
import type { CheckOptions, Totals } from "../traces/check.js";
import type { SessionVerdict } from "../traces/verdict.js";
import { TrafficChecker } from "./checker.js";
import { type Outcome, ruleAtOf, type SliceFinding } from "./finding.js";
import { sending } from "./wording.js";

/** How long a followed connection may be silent before its protocol is chosen from what it has shown. */
const QUIET_MILLISECONDS = 3000;

/** The rule that was broken. */
export interface Citation {
  /** Its sentence, if the slice gives one. */
  readonly rule?: string;
  /** `file:line` of the rule, or else of the slice. */
  readonly ruleAt?: string;
  readonly slice?: string;
  /** `file:line` of the message that this one conflicts with. */
  readonly earlier?: string;
  /** The id of the span that tells of the message. */
  readonly span?: string;
}

export interface SliceCheckOptions extends CheckOptions {
  report(verdict: SessionVerdict & Citation): void;
  warn(warning: Notice & Citation): void;
}

export interface SliceTotals extends Pick<Totals, "sessions" | "records" | "inferred"> {
  /** Sessions, each under the first of these that is true of it. */
  readonly tally: Readonly<Record<"failed" | "incomplete" | "undecided" | "unknown" | "unchecked", number>>;
  /** Messages that no slice watches. */
  readonly unwatched: number;
  /** The names of the given file's own slices that watched none, as one with a misspelt label would. */
  readonly idle: readonly string[];
  /** Faults that were not reported, since they repeat one that was. */
  readonly repeats: number;
  /** The files that the traffic chose, by name. */
  readonly chosen: readonly string[];
}

/** Streams the recordings past the slices. Throws `TraceError` if any of them could not be read. */
export async function checkSlices(
  rulebook: Rulebook,
  inputs: readonly TraceInput[],
  options: SliceCheckOptions,
): Promise<SliceTotals> {
  const account = new Account(options);
  const checker = new TrafficChecker(rulebook, account);
  const isPipe = options.follow === true || !inputs.every((input) => input.isRepeatable);
  const errors: Notice[] = [];
  let heardAt = 0;
  for await (const events of readTraffic(inputs, options)) {
    for (const event of events) {
      if (event.kind === "skipped") options.warn(event.notice);
      else if (event.kind === "unreadable" || event.kind === "action") errors.push(noticeOf(event));
      else if (
        options.session === undefined ||
        ("conversation" in event && isNamed(event.conversation, options.session))
      )
        checker.consume(event);
    }
    if (errors.length >= (isPipe && !options.follow ? 1 : MAX_UNREADABLE)) break;
    if (events.length > 0) heardAt = Date.now();
    else if (options.follow && Date.now() - heardAt > QUIET_MILLISECONDS) checker.settle();
  }
  if (errors.length > 0) throw new TraceError(errors.slice(0, MAX_UNREADABLE));
  return account.totals(rulebook);
}

function noticeOf(event: TrafficEvent & { kind: "unreadable" | "skipped" | "action" }): Notice {
  if (event.kind !== "action") return event.notice;
  return {
    at: atOf(event),
    message: "slices check messages, and this is a trace record; give a global type for those",
  };
}

class Account {
  private sessions = 0;
  private records = 0;
  private unwatched = 0;
  private repeats = 0;
  private readonly tally = { failed: 0, incomplete: 0, undecided: 0, unknown: 0, unchecked: 0 };
  private readonly chosen = new Set<string>();
  private readonly used = new Set<Slice>();
  private readonly inferred = new Set<string>();
  /** The worst error of each open conversation that has one. */
  private readonly faulty = new Map<Conversation, "failed" | "incomplete">();

  constructor(private readonly options: SliceCheckOptions) {}

  report(finding: SliceFinding): void {
    const { severity, status, message, text } = finding;
    const { conversation, from: role } = message;
    if (severity === "error" && this.faulty.get(conversation) !== "failed")
      this.faulty.set(conversation, status === "violation" ? "failed" : "incomplete");
    const told = { message: text, at: atOf(message) };
    if (finding.isRepeat) this.repeats++;
    else if (severity === "warning") this.options.warn({ ...told, ...citationOf(finding) });
    else this.options.report({ session: conversation.name, status, ...told, role, ...citationOf(finding) });
  }

  strayed(output: SliceFinding["message"]): void {
    this.options.warn({ at: atOf(output), message: sending(output) });
  }

  ended(outcome: Outcome): void {
    const { conversation, messages, unwatched, used, unknown, undecided, chosen, first, isMidway, roles } =
      outcome;
    const doubt = undecided
      ? "undecided"
      : unknown > 0
        ? "unknown"
        : unwatched === messages
          ? "unchecked"
          : undefined;
    const standing = this.faulty.get(conversation) ?? doubt;
    this.faulty.delete(conversation);
    this.sessions++;
    this.records += messages;
    this.unwatched += unwatched;
    for (const slice of used) this.used.add(slice);
    if (standing) this.tally[standing]++;
    for (const path of chosen.slice(-1)) this.chosen.add(basename(path, ".mpst"));
    for (const [name, role] of roles ?? []) if (name !== role) this.inferred.add(`${name} as ${role}`);
    const at = first ? atOf(first) : "";
    if (isMidway && messages > 0) this.options.warn({ at, message: MIDWAY });
    if (standing === "undecided" && undecided)
      this.options.report({
        ...{ session: conversation.name, status: "undecided", message: undecided.text },
        ...{ at: atOf(undecided.message), ...citationOf(undecided) },
      });
  }

  totals({ slices, path }: Rulebook): SliceTotals {
    const own = onDisk(path) === path ? slices : [];
    const idle = own.filter((slice) => !this.used.has(slice)).map(({ declaration }) => declaration.name);
    const { sessions, records, tally, unwatched, repeats } = this;
    return {
      sessions,
      records,
      tally,
      unwatched,
      idle,
      repeats,
      chosen: [...this.chosen],
      inferred: [...this.inferred],
    };
  }
}

const MIDWAY = "the recording seems to begin midway, so what depends on earlier messages is not checked";

export function citationOf({ slice, rule, earlier, message }: SliceFinding): Citation {
  const spanId = message.kind === "message" ? spanIdOf(message) : undefined;
  return {
    ...(rule && { rule: rule.sentence }),
    slice: slice.declaration.name,
    ruleAt: ruleAtOf({ slice, rule }),
    ...(earlier && { earlier: atOf(earlier) }),
    ...(spanId && { span: spanId }),
  };
}
