// Implementability with values. A role must act alike in any two runs that it cannot tell apart, so the solver follows
// two at once, after Li, Stutz, Wies and Zufferey's conditions for symbolic protocols.
import type { Reasoner } from "../../solver/reasoner.js";
import { type Symbolic, sameAs } from "../../solver/symbolic.js";
import type { Claim, Values } from "../../solver/system.js";
import { and, not, some, TRUE } from "../../solver/terms.js";
import { GaveUp } from "../../solver/z3.js";
import { readsOf, writesOf } from "../liveness.js";
import type { Flow } from "../points.js";
import { claimsAt } from "./claims.js";
import { confusion } from "./confusions.js";
import { isOwn, leadingTo } from "./endless.js";
import { ask, type GuardEdge, type GuardNode } from "./questions.js";
import { headingOf, readBy, type Stage, type StageStep, writtenBy } from "./stages.js";
import { type Sent, Taker } from "./taking.js";

type Run = 0 | 1;

/** Between two messages of the role, the others first move the first run as far as they will, and then the second. */
interface Pair extends GuardNode {
  readonly stages: readonly [Stage, Stage];
  readonly moving: Run;
  /** The role has had no message yet. */
  readonly isFresh: boolean;
}

const MAX_NODES = 20_000;

export class TwoRuns {
  readonly start: Pair;
  readonly questions: GuardEdge[] = [];
  private readonly nodes = new Map<string, GuardNode>();
  private readonly unfinished: (() => void)[] = [];
  private readonly pairs: Pair[] = [];
  private readonly width: number;

  /** With `isSound`, the role is known to be safe whatever the guards say, but for the values that it sends. */
  constructor(
    private readonly flow: Flow,
    stages: readonly Stage[],
    private readonly role: string,
    isSound: boolean,
  ) {
    this.width = flow.names.length;
    const first = stages[0] as Stage;
    this.start = this.pair([first, first], 0, flow.declaration.optional?.includes(role) ?? false);
    this.finish();
    const agreed = this.agreement();
    const owed = leadingTo(
      stages,
      (stage) => this.own(stage).length > 0,
      () => true,
    );
    for (const pair of this.pairs.filter(({ moving }) => moving === 1)) {
      this.askOfSends(pair, agreed.get(pair) ?? new Set());
      if (!isSound) this.askOfTheRest(pair, owed);
    }
    this.finish();
  }

  private finish(): void {
    for (let work = this.unfinished.pop(); work; work = this.unfinished.pop()) work();
  }

  private own({ steps }: Stage): StageStep[] {
    return steps.filter((step) => isOwn(this.role, step));
  }

  private sends(stage: Stage): StageStep[] {
    return stage.steps.filter(({ message }) => message.term.from === this.role);
  }

  private receipts(stage: Stage): StageStep[] {
    return this.own(stage).filter(({ message }) => message.term.from !== this.role);
  }

  private node<Made extends GuardNode>(
    key: string,
    stages: readonly [Stage, Stage],
    more: Omit<Made, keyof GuardNode>,
    fill: (node: Made) => void,
  ): Made {
    const known = this.nodes.get(key);
    if (known) return known as Made;
    if (this.nodes.size === MAX_NODES) throw new GaveUp("the protocol is too large for the solver");
    const types = stages.flatMap((stage) => stage.types);
    const node = {
      edges: [],
      types,
      claims: (changed: ReadonlySet<number>) => this.claims(stages, changed),
      ...more,
    } as GuardNode as Made;
    this.nodes.set(key, node);
    this.unfinished.push(() => fill(node));
    return node;
  }

  private pair(stages: readonly [Stage, Stage], moving: Run, isFresh: boolean): Pair {
    const key = [...stages.map(({ id }) => id), moving, isFresh].join();
    return this.node<Pair>(key, stages, { stages, moving, isFresh }, (pair) => {
      this.pairs.push(pair);
      const [first, second] = stages;
      for (const step of stages[moving].steps)
        if (!isOwn(this.role, step))
          pair.edges.push(
            this.alone(
              step,
              moving,
              this.pair(moving === 0 ? [step.next, second] : [first, step.next], moving, isFresh),
            ),
          );
      if (moving === 0 && this.own(first).length > 0) {
        const next = this.pair(stages, 1, isFresh);
        pair.edges.push({ label: {}, next, writes: [], take: (_, values) => ({ condition: TRUE, values }) });
      }
      for (const one of moving === 1 ? this.own(first) : [])
        for (const other of this.alike(one, second))
          pair.edges.push(this.together(one, other, this.pair([one.next, other.next], 0, false)));
    });
  }

  private alike(step: StageStep, { steps }: Stage): StageStep[] {
    const { label } = step.message.term;
    return steps.filter(
      (other) => other.message.term.label === label && headingOf(other) === headingOf(step),
    );
  }

  private half(values: Values, run: Run): Values {
    return this.flow.names.map((_, slot) => values[run * this.width + slot]);
  }

  private moved(
    reasoner: Reasoner,
    step: StageStep,
    run: Run,
    values: Values,
    given?: readonly Symbolic[],
  ): Sent {
    const taken = new Taker(this.flow, reasoner).step(step, this.half(values, run), given);
    const halves = [this.half(values, 0), this.half(values, 1)].with(run, this.half(taken.values, 0));
    return { ...taken, values: halves.flat() };
  }

  private writes(step: StageStep, run: Run): number[] {
    return writtenBy(step).map((slot) => run * this.width + slot);
  }

  private alone(step: StageStep, run: Run, next: GuardNode): GuardEdge {
    const steps = run === 0 ? [step] : [null, step];
    return {
      label: { steps },
      next,
      writes: this.writes(step, run),
      take: (reasoner, values) => this.moved(reasoner, step, run, values),
    };
  }

  /** The role has the same message, with the same values, in both. */
  private together(one: StageStep, other: StageStep, next: GuardNode | null): GuardEdge {
    return {
      label: { steps: [one, other] },
      next,
      writes: [...this.writes(one, 0), ...this.writes(other, 1)],
      take: (reasoner, values) => {
        const first = this.moved(reasoner, one, 0, values);
        const second = this.moved(reasoner, other, 1, first.values, first.sent);
        return { ...second, condition: and(first.condition, second.condition) };
      },
    };
  }

  private claims(stages: readonly [Stage, Stage], changed: ReadonlySet<number>): Claim[] {
    const { flow, width } = this;
    const agreements = [...flow.names.keys()]
      .filter(
        (slot) =>
          stages.every(({ types }) => types[slot]) && (changed.has(slot) || changed.has(width + slot)),
      )
      .map(
        (slot): Claim =>
          (_, values) => {
            const [one, other] = [values[slot], values[width + slot]];
            return one && other ? sameAs(one, other) : TRUE;
          },
      );
    const within = ([0, 1] as const).flatMap((run) =>
      claimsAt(flow, stages[run], new Set([...changed].map((slot) => slot - run * width))).map(
        ({ expression }): Claim =>
          (reasoner, values) =>
            reasoner.holds(expression, new Taker(flow, reasoner).variables(this.half(values, run))),
      ),
    );
    return [...agreements, ...within];
  }

  /** For each pair, the slots that plainly hold the same value in both runs. Mostly that spares the solver. */
  private agreement(): Map<GuardNode, ReadonlySet<number>> {
    const agreed = new Map<GuardNode, ReadonlySet<number>>([[this.start, new Set()]]);
    const pending = new Set<GuardNode>([this.start]);
    for (const node of pending) {
      pending.delete(node);
      for (const { label, next } of node.edges) {
        const after = agreedAfter(agreed.get(node) as ReadonlySet<number>, label.steps ?? []);
        const earlier = agreed.get(next as GuardNode);
        const met = new Set([...(earlier ?? after)].filter((slot) => after.has(slot)));
        if (earlier?.size === met.size) continue;
        agreed.set(next as GuardNode, met);
        pending.add(next as GuardNode);
      }
    }
    return agreed;
  }

  private askOfSends(pair: Pair, agreed: ReadonlySet<number>): void {
    const [first, second] = pair.stages;
    for (const send of this.sends(second).length > 0 ? this.sends(first) : []) {
      const others = this.alike(send, second);
      const isSafe = (other: StageStep): boolean =>
        !other.message.guard ||
        (other === send && readBy({ ...send, after: [] }).every((slot) => agreed.has(slot)));
      if (others.some(isSafe)) continue;
      const take: GuardEdge["take"] = (reasoner, values) => {
        const sent = this.moved(reasoner, send, 0, values);
        const taker = new Taker(this.flow, reasoner);
        const allowed = others.map(
          (other) => taker.opening(other, this.half(values, 1), sent.sent).condition,
        );
        return { ...sent, values, condition: and(sent.condition, not(some(allowed))) };
      };
      const instead = others[0] ?? (this.sends(second)[0] as StageStep);
      this.questions.push(ask(pair, confusion(this.role, "send", send, second, instead), take));
    }
  }

  private askOfTheRest(pair: Pair, owed: ReadonlySet<Stage>): void {
    const [first, second] = pair.stages;
    const isOver = second.ends || !owed.has(second);
    for (const step of this.own(first)) {
      const isSend = step.message.term.from === this.role;
      const take: GuardEdge["take"] = (reasoner, values) => this.moved(reasoner, step, 0, values);
      if (isOver && (isSend || !pair.isFresh))
        this.questions.push(ask(pair, confusion(this.role, "end", step, second, null), take));
      for (const due of this.receipts(second))
        if (isSend) {
          const both: GuardEdge["take"] = (reasoner, values) => {
            const [sent, received] = [take(reasoner, values), this.moved(reasoner, due, 1, values)];
            return { ...sent, condition: and(sent.condition, received.condition) };
          };
          this.questions.push(ask(pair, confusion(this.role, "mixed", step, second, due), both));
        } else if (due.message.term.from !== step.message.term.from) {
          const edge = this.alone(due, 1, this.overtaking(step, due, due.next, [this.role]));
          pair.edges.push({ ...edge, label: { ...edge.label, isLate: true } });
        }
    }
  }

  /** The second run goes on while the role still waits for `due`. Can `early` come first? The `blocked` wait with it. */
  private overtaking(early: StageStep, due: StageStep, stage: Stage, blocked: readonly string[]): GuardNode {
    const key = JSON.stringify([early.source.id, early.message.id, due.message.id, stage.id, blocked]);
    const sender = early.message.term.from;
    return this.node(key, [early.source, stage], {}, (node) => {
      for (const step of stage.steps) {
        const { from, to } = step.message.term;
        const isHeldUp = blocked.includes(from);
        if (from !== sender || to !== this.role) {
          const more = isHeldUp ? [...new Set([...blocked, to])].sort() : blocked;
          if (!more.includes(sender))
            node.edges.push(this.alone(step, 1, this.overtaking(early, due, step.next, more)));
        } else if (headingOf(step) === headingOf(early)) {
          const { take } = this.together(early, step, null);
          this.questions.push(ask(node, confusion(this.role, "race", early, stage, due), take, [null, step]));
        }
      }
    });
  }
}

function agreedAfter(before: ReadonlySet<number>, [one, other]: readonly (StageStep | null)[]): Set<number> {
  const agreed = new Set(before);
  if (one && one === other) {
    for (const point of [...one.before, one.message, ...one.after]) {
      const isSame = point.kind === "message" || readsOf(point).every((slot) => agreed.has(slot));
      for (const slot of writesOf(point))
        if (isSame) agreed.add(slot);
        else agreed.delete(slot);
    }
    return agreed;
  }
  for (const step of [one, other]) for (const slot of step ? writtenBy(step) : []) agreed.delete(slot);
  if (one && other && one.after.length + other.after.length === 0)
    for (const [at, slot] of one.message.binds.entries())
      if (slot === other.message.binds[at]) agreed.add(slot);
  return agreed;
}
