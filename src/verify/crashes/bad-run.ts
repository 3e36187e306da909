import { actionName, isForward, type Site, type Step } from "../../engine/index.js";
import { type Moment, outcomeUnder } from "../../history/index.js";
import { describeSpent, type Recovery } from "../../reversal/index.js";
import { placeOf } from "../../support/index.js";
import { newestMessage } from "../explore/bad-run.js";
import type { Reply } from "../explore/live-roles.js";
import type { BadRun } from "../explore/verdict.js";

/** A state of the search, with the way to it. */
export interface Node {
  readonly moment: Moment;
  readonly crashes: number;
  readonly depth: number;
  readonly parent: Node | null;
  /** From the parent: one step, or the recovery from a crash of `crashed`. */
  readonly steps: readonly Step[];
  readonly crashed: Site | null;
  readonly replies: readonly Reply[];
}

export function badRunAt(node: Node, recoveries: ReadonlyMap<Site, Recovery>): BadRun | null {
  const { status, problems } = outcomeUnder(node.moment, "causal");
  if (problems.length > 0) {
    const all = (wanted: string): boolean => problems.every(({ cause }) => cause === wanted);
    const kind = all("assert")
      ? "assert"
      : all("unreceived")
        ? "unreceived"
        : status === "violation"
          ? "violation"
          : "deadlock";
    return { kind, problems, ...runTo(node, null) };
  }
  for (const [site, { blockedBy }] of recoveries) {
    if (!blockedBy) continue;
    const { action, span } = blockedBy;
    const message = `if ${site.role.name} crashes now, ${actionName(action)} must be undone, but ${describeSpent(blockedBy)}`;
    return {
      kind: "blocked-recovery",
      problems: [{ location: site.location, message, at: placeOf(span), span }],
      ...runTo(node, site),
    };
  }
  return null;
}

function runTo(end: Node, lastCrash: Site | null): Omit<BadRun, "kind" | "problems"> {
  const nodes: Node[] = [];
  for (let node: Node | null = end; node; node = node.parent) nodes.push(node);
  const steps: Step[] = [];
  const replies: (readonly Reply[])[] = [];
  const messages: BadRun["messages"][number][] = [];
  const crashes: { role: string; after: number }[] = [];
  for (const node of nodes.reverse()) {
    if (node.crashed) crashes.push({ role: node.crashed.role.name, after: steps.length });
    steps.push(...node.steps);
    for (const { rule } of node.steps)
      messages.push(isForward(rule) ? newestMessage(node.moment.configuration) : null);
    replies[steps.length] = node.replies;
  }
  if (lastCrash) crashes.push({ role: lastCrash.role.name, after: steps.length });
  // A recovery is one move of the search, however many steps it takes.
  const shortest = nodes.every(({ crashed }) => !crashed);
  return { steps, loop: [], replies, messages, end: end.moment.configuration, shortest, crashes };
}
