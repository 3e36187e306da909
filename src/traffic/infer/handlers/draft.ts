// Spans become a slice for each handler.
import { count, grouped } from "../../../support/index.js";
import type { Conversation, RecordedMessage } from "../../events.js";
import { meaningOf } from "../../spans/naming.js";
import { type Drafter, type Evidence, faultsInText } from "../drafter.js";
import { freshName, type Lines, remark, textOf } from "../lines.js";
import { entryIn } from "../tally.js";
import { Learner, loosest } from "./learn.js";
import { placesOf } from "./sample.js";
import type { Steps } from "./steps.js";
import { type HandlerRuns, HandlerSurvey } from "./survey.js";
import { type Heading, sliceLines } from "./write.js";

/** Learning an order takes time in the cube of this. */
const MOST_TARGETS = 150;
/** With fewer runs than this, a branch that one in ten takes is likely to be missing. */
const FEW_RUNS = 20;

/** From the tightest, each of which may fail to be a slice that accepts the runs, to one that cannot. */
const MANNERS = ["exact", "one place for each target", "any order"] as const;

export class HandlerDrafter implements Drafter {
  private readonly survey = new HandlerSurvey();
  private readonly open = new Map<Conversation, { messages: RecordedMessage[]; lost: Set<string | null> }>();
  /** By the name of a slice, the manners that have been refused. */
  private readonly refusals = new Map<string, number>();

  add(event: Evidence): void {
    const trace = entryIn(this.open, event.conversation, () => ({
      messages: [],
      lost: new Set<string | null>(),
    }));
    if (event.kind === "message") trace.messages.push(event);
    else if (event.kind === "lost") trace.lost.add(event.span);
    else if (event.kind === "end") {
      this.survey.add(trace.messages, trace.lost);
      this.open.delete(event.conversation);
    }
  }

  draft(): Lines | undefined {
    const { handlers } = this.survey;
    if (handlers.length === 0) return undefined;
    const headings = headingsOf(handlers);
    const slices = [...headings].flatMap(([handler, heading]) => [
      { text: "" },
      ...this.sliceOf(handler, heading),
    ]);
    return [
      remark("Each slice is one request to a service, the calls made for it, and its reply."),
      remark(
        "Under `lenient`, a status that is not listed is a warning. Remove the word to make it a fault.",
      ),
      ...slices,
    ];
  }

  loosen(slices: ReadonlySet<string | undefined>): boolean {
    const names = [...slices].filter((name) => name !== undefined);
    const open = names.filter((name) => (this.refusals.get(name) ?? 0) < MANNERS.length - 1);
    for (const name of open) this.refusals.set(name, (this.refusals.get(name) ?? 0) + 1);
    return open.length > 0;
  }

  private sliceOf(handler: HandlerRuns, heading: Heading): Lines {
    for (;;) {
      const wanted = MANNERS[this.refusals.get(heading.name) ?? 0];
      const manner = placesOf(handler.samples).size > MOST_TARGETS ? "any order" : wanted;
      const comment = heading.comment + (manner === "any order" ? "; no order of its calls was found" : "");
      const lines = sliceLines({ ...heading, comment }, stepsOf(handler, manner));
      if (faultsInText(textOf(lines)).length === 0 || !this.loosen(new Set([heading.name]))) return lines;
    }
  }
}

function stepsOf(
  { samples, replies, target }: HandlerRuns,
  manner: (typeof MANNERS)[number] | undefined,
): Steps {
  const breakdowns = replies.ranked.filter((status) => meaningOf(status) === "breakdown");
  const steps =
    manner === "any order"
      ? loosest(samples, replies)
      : new Learner(breakdowns, manner === "exact").learn(samples);
  const isNeverAnswered = target.kind === "request" && replies.size === 0;
  return isNeverAnswered ? [...steps, { kind: "reply", statuses: replies }] : steps;
}

/** Handlers that make calls come first, in the order met. */
function headingsOf(handlers: readonly HandlerRuns[]): Map<HandlerRuns, Heading> {
  const isLeaf = ({ runs }: HandlerRuns): number =>
    Number([...runs.values()].every(({ calls }) => calls.length === 0));
  const roles = new Set(handlers.flatMap(({ target, callers }) => [target.to, ...callers.keys()]));
  for (const { runs } of handlers)
    for (const { calls } of runs.values()) for (const { target } of calls) roles.add(target.to);
  const anyone = freshName(["Caller"], roles);
  const names = new Set<string>();
  return new Map(
    handlers
      .toSorted((a, b) => isLeaf(a) - isLeaf(b))
      .map((handler) => {
        const { callers, target, runs } = handler;
        const known = callers.ranked.filter((caller) => callers.of(caller) > 0);
        const total = [...runs.values()].reduce((sum, { weight }) => sum + weight, 0);
        const from =
          known.length > 1
            ? `, from ${known.map((name) => `${name} (${grouped(callers.of(name))})`).join(", ")}`
            : "";
        const heading: Heading = {
          name: freshName(wishesFor(target.to, target.label), names),
          caller: known.length === 1 ? (known[0] as string) : anyone,
          isAnyCaller: known.length !== 1,
          target,
          comment: `${total < FEW_RUNS ? "only " : ""}${count(total, "run")}${from}`,
        };
        return [handler, heading];
      }),
  );
}

/** `Orders`, then `PostOrders`, then with the service. */
function wishesFor(service: string, label: string): string[] {
  const words = label.replace(/\/(?::[^/]*|\{[^/]*\})/g, "");
  return [words.split("/").at(-1) ?? "", words, `${service} ${words}`];
}
