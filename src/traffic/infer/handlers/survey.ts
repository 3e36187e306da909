// Sorts the messages of traces into the runs of each handler. Runs that are alike are kept once.
import { type RecordedMessage, spanPayloadOf } from "../../events.js";
import { roleWord } from "../../slices/routes.js";
import { startOfJob } from "../../spans/jobs.js";
import { meaningOf } from "../../spans/naming.js";
import { middleOf, startOf } from "../../spans/overlap.js";
import { entryIn, groupedBy, Tally } from "../tally.js";
import { patternsOf } from "./paths.js";
import type { Call, Sample, Target } from "./sample.js";

interface Run {
  readonly calls: readonly Call[];
  /** Undefined if it has none, or its caller gave up on it. */
  readonly reply: { readonly status: string; readonly at: number } | undefined;
  /** A span of its trace is lost, so it may lack calls. */
  readonly isDoubtful: boolean;
  weight: number;
}

/** One kind of request to one service. */
export class HandlerRuns {
  readonly callers = new Tally<string>();
  readonly runs = new Map<string, Run>();

  constructor(readonly target: Target) {}

  add(run: Run): void {
    const shape = [
      run.calls.map(({ place, status, end, middle }) => [place, status, end, middle]),
      run.reply,
      run.isDoubtful,
    ];
    entryIn(this.runs, JSON.stringify(shape), () => ({ ...run, weight: 0 })).weight += run.weight;
  }

  /** A doubtful run counts only for a call that no other has, since the check would call that a stranger. */
  private get usable(): Run[] {
    const all = [...this.runs.values()];
    const known = new Set(
      all.flatMap(({ calls, isDoubtful }) => (isDoubtful ? [] : calls.map(({ target }) => target))),
    );
    if (all.every(({ isDoubtful }) => isDoubtful)) return all;
    return all.filter(
      ({ calls, isDoubtful }) => !isDoubtful || calls.some(({ target }) => !known.has(target)),
    );
  }

  get replies(): Tally<string> {
    const replies = new Tally<string>();
    for (const { reply, weight } of this.usable) if (reply) replies.add(reply.status, weight);
    return replies;
  }

  /** The usual reply is one of a sample's calls, so that its place among them is learnt too. Others are exits. */
  get samples(): Sample[] {
    const { ranked } = this.replies;
    const usual = ranked.find((status) => meaningOf(status) === "success") ?? ranked[0];
    const target: Target = { kind: "reply", to: "", label: usual ?? "" };
    return this.usable.map(({ calls, reply, weight }): Sample => {
      if (!reply) return { calls, ending: this.target.kind === "request" && usual ? "cut" : "open", weight };
      const { status, at } = reply;
      const [early, late] = [
        calls.filter(({ start }) => start < at),
        calls
          .filter(({ start }) => start > at)
          .map((call) => ({ ...call, middle: Math.max(call.middle, at + 1) })),
      ];
      if (status !== usual) return { calls: early, ending: { status, late }, weight };
      return {
        calls: [...early, { target, place: "", status: "", start: at, end: at, middle: at }, ...late],
        ending: "open",
        weight,
      };
    });
  }
}

export class HandlerSurvey {
  private readonly byTarget = new Map<Target, HandlerRuns>();
  private readonly calls = new Tally<Target>();
  private readonly targets = new Map<string, Target>();
  private readonly places = new Map<Target, string>();

  /** `lost` holds the handlers that may lack calls, and null if any may. */
  add(given: readonly RecordedMessage[], lost: ReadonlySet<string | null>): void {
    const jobs = groupedBy(
      given.flatMap((call) => startOfJob(call) ?? []),
      (start) => spanPayloadOf(start)?.span,
    );
    const messages = [...[...jobs.values()].map(([start]) => start as RecordedMessage), ...given];
    const bySpan = new Map<string | null, RecordedMessage[]>();
    for (const message of messages) {
      const { span = null, parent = null } = spanPayloadOf(message) ?? {};
      for (const owner of [span, parent]) entryIn(bySpan, owner, () => []).push(message);
    }
    for (const message of messages) {
      const { span = null, parent, server } = spanPayloadOf(message) ?? {};
      if (message.part === "reply") continue;
      const target = this.targetOf(message);
      this.calls.add(target);
      if (server === null) continue;
      const handler = entryIn(this.byTarget, target, () => new HandlerRuns(target));
      const isDoubtful = lost.has(null) || lost.has(span);
      const run = this.runOf(message, bySpan.get(span) ?? [], isDoubtful);
      // An orphan's caller is a guess.
      handler.callers.add(roleWord(message.from), isDoubtful && parent === null ? 0 : 1);
      handler.add(run);
    }
  }

  /** Those whose paths differ only in a variable are one. */
  get handlers(): HandlerRuns[] {
    const patterns = patternsOf(this.calls);
    const folded = (target: Target): Target => {
      const label = patterns.get(target);
      return label === undefined ? target : this.known({ ...target, label, isPattern: true });
    };
    const anew = (call: Call): Call => ({
      ...call,
      target: folded(call.target),
      place: this.placeOf(folded(call.target)),
    });
    const handlers = new Map<Target, HandlerRuns>();
    for (const { target, callers, runs } of this.byTarget.values()) {
      const handler = entryIn(handlers, folded(target), () => new HandlerRuns(folded(target)));
      for (const [caller, times] of callers) handler.callers.add(caller, times);
      for (const run of runs.values()) handler.add({ ...run, calls: run.calls.map(anew) });
    }
    return [...handlers.values()];
  }

  private runOf(request: RecordedMessage, messages: readonly RecordedMessage[], isDoubtful: boolean): Run {
    const calls = new Map<unknown, Call>();
    let reply: Run["reply"];
    const starts = messages.map((each) =>
      each.part === "reply" || each === request ? Number.NaN : startOf(each),
    );
    const middleAt = (first: RecordedMessage, last?: RecordedMessage): number => {
      const middle = middleOf(first, last);
      return starts.findLastIndex((start) => start < middle) + 1;
    };
    for (const [at, message] of messages.entries()) {
      const { payload, part, label, givenUp } = message;
      const span = spanPayloadOf(message)?.span;
      const asked = calls.get(span);
      if (payload === request.payload)
        reply = part === "reply" && !givenUp ? { status: label, at } : undefined;
      else if (asked)
        calls.set(span, {
          ...asked,
          status: label,
          end: at,
          middle: middleAt(messages[asked.start] as RecordedMessage, message),
        });
      else {
        const target = this.targetOf(message);
        calls.set(span, {
          target,
          place: this.placeOf(target),
          status: "",
          start: at,
          end: at,
          middle: middleAt(message),
        });
      }
    }
    return { calls: withFailuresFirst([...calls.values()]), reply, isDoubtful, weight: 1 };
  }

  private targetOf({ part, to, label }: RecordedMessage): Target {
    return this.known({ kind: part, to: roleWord(to), label });
  }

  private known(target: Target): Target {
    return entryIn(this.targets, `${target.kind} ${target.to} ${target.label}`, () => target);
  }

  private placeOf(target: Target): string {
    return entryIn(this.places, target, () => String(this.places.size));
  }
}

/** Where the clock cannot order two calls to one target, the one that failed is taken for the first attempt. */
function withFailuresFirst(calls: Call[]): Call[] {
  for (let next = 1; next < calls.length; next++)
    for (let at = next; at > 0; at--) {
      const [first, second] = [calls[at - 1], calls[at]] as [Call, Call];
      const isTied = first.place === second.place && first.end < second.start && first.start >= second.middle;
      if (!isTied || meaningOf(first.status) !== "success" || meaningOf(second.status) === "success") break;
      calls.splice(at - 1, 2, { ...first, status: second.status }, { ...second, status: first.status });
    }
  return calls;
}
