// A flow as the solver takes it: stages joined by messages, with the arms of a `par` laid end to end.
import { printExpression, printMessageType, type ValueType } from "../../../language/index.js";
import { quote } from "../../../support/index.js";
import { samePayload } from "../../equality.js";
import { groupBy } from "../../projection/outlook.js";
import { inOrder } from "../../solver/system.js";
import { GaveUp } from "../../solver/z3.js";
import { factsOf } from "../facts.js";
import { readsOf, writesOf } from "../liveness.js";
import type { AssignPoint, Flow, FlowArm, MessagePoint, ParPoint, Point } from "../points.js";
import { Typing } from "../typing.js";

export interface Stage {
  readonly id: number;
  readonly steps: StageStep[];
  ends: boolean;
  /** By slot, the types of the values that may still be read. */
  readonly types: (ValueType | undefined)[];
}

/** A message, with the loops that are entered on the way to it and straight after it. */
export interface StageStep {
  readonly source: Stage;
  readonly before: readonly AssignPoint[];
  readonly message: MessagePoint;
  readonly after: readonly AssignPoint[];
  readonly next: Stage;
}

interface Opening extends Omit<StageStep, "source" | "next"> {
  readonly next: Point;
}

const MAX_STAGES = 20_000;
const known = new WeakMap<Flow, Stage[][]>();

export function headingOf({ message: { term } }: Pick<StageStep, "message">): string {
  return JSON.stringify([term.from, term.to, term.label]);
}

export function writtenBy({ before, message, after }: StageStep): number[] {
  return [...before, message, ...after].flatMap(writesOf);
}

/** What a step needs from its stage. */
export function readBy({ before, message, after }: StageStep): number[] {
  return [...before, message, ...after].reduceRight<number[]>(
    (later, point) => [...readsOf(point), ...later.filter((slot) => !writesOf(point).includes(slot))],
    [],
  );
}

/** One layout, or where several arms of a `par` never end, one with each of them last. */
export function layoutsOf(flow: Flow): Stage[][] {
  let layouts = known.get(flow);
  if (!layouts) {
    const others = parsIn(flow).flatMap(({ arms }) => arms.filter(isEndless).slice(1));
    layouts = [null, ...others].map((arm) => stagesOf(flow, laidEndToEnd(flow, arm)));
    known.set(flow, layouts);
  }
  return layouts;
}

/** The first is the start. Branches that begin with the very same message, guard and all, are one. */
function stagesOf(flow: Flow, onward: (point: Point) => readonly Point[]): Stage[] {
  const stages = new Map<string, readonly [Stage, readonly Point[]]>();
  const stageAt = (points: readonly Point[]): Stage => {
    const key = [...new Set(points.map(({ id }) => id))].sort().join();
    if (stages.size > MAX_STAGES) throw new GaveUp("the protocol is too large for the solver");
    if (!stages.has(key)) stages.set(key, [{ id: stages.size, steps: [], ends: false, types: [] }, points]);
    return stages.get(key)?.[0] as Stage;
  };
  stageAt([flow.start]);
  for (const [source, points] of stages.values()) {
    const openings = openingsAt(points, onward, () => Object.assign(source, { ends: true }));
    for (const alike of groupBy(openings, keyOf).values())
      source.steps.push({ ...alike[0], source, next: stageAt(alike.map(({ next }) => next)) });
  }
  giveTypes(flow, [...stages.values()]);
  return [...stages.values()].map(([stage]) => stage);
}

function keyOf(opening: Opening): string {
  const { before, message, after } = opening;
  const { guard, binds } = message;
  const loops = [before, after].map((points) => points.map(({ id }) => id));
  const payload = printMessageType({ label: null, payload: message.term.payload });
  return JSON.stringify([
    headingOf(opening),
    payload,
    binds,
    guard && printExpression(guard.expression),
    loops,
  ]);
}

function openingsAt(
  points: readonly Point[],
  onward: (point: Point) => readonly Point[],
  end: () => void,
): Opening[] {
  const openings: Opening[] = [];
  const seen = new Set<string>();
  const pending = points.map((point) => ({ point, before: [] as readonly AssignPoint[] })).reverse();
  for (let item = pending.pop(); item; item = pending.pop()) {
    const { point } = item;
    const before = point.kind === "assign" ? [...item.before, point] : item.before;
    const key = [point, ...new Set(before)].map(({ id }) => id).join();
    if (seen.size === seen.add(key).size) continue;
    if (point.kind === "message") openings.push({ before, message: point, ...straightOn(point, onward) });
    else if (onward(point).length === 0) end();
    else
      pending.push(
        ...onward(point)
          .map((next) => ({ point: next, before }))
          .reverse(),
      );
  }
  return openings;
}

function straightOn(
  message: Point,
  onward: (point: Point) => readonly Point[],
): Pick<Opening, "after" | "next"> {
  const passed = new Set<Point>();
  let next = message.next[0] as Point;
  while (next.kind !== "message" && onward(next).length === 1 && !passed.has(next)) {
    passed.add(next);
    next = onward(next)[0] as Point;
  }
  return { after: [...passed].filter((point) => point.kind === "assign"), next };
}

function pointsIn({ start }: FlowArm): Point[] {
  return inOrder(start, (point) => (point.kind === "armEnd" && point.arm.start === start ? [] : point.next));
}

function parsIn({ points }: Flow): ParPoint[] {
  return points.filter((point): point is ParPoint => point.kind === "par");
}

function isEndless(arm: FlowArm): boolean {
  return !pointsIn(arm).some((point) => point.kind === "armEnd" && point.arm === arm);
}

/** An arm that never ends comes last. Of several, that is the first, or the one which holds `favoured`. */
function laidEndToEnd(flow: Flow, favoured: FlowArm | null): (point: Point) => readonly Point[] {
  const { names } = flow;
  const jumps = new Map<Point | FlowArm, readonly Point[]>();
  for (const par of parsIn(flow)) {
    const ending = readersFirst(par.arms.filter((arm) => !isEndless(arm)));
    const rivals = par.arms.filter(isEndless);
    const endless = [
      ...rivals.filter((arm) => favoured && pointsIn(arm).includes(favoured.start)),
      ...rivals,
    ].slice(0, 1);
    const last = [endless[0]?.start ?? par.join()];
    [par, ...ending].forEach((from, at) => {
      jumps.set(from, ending[at] ? [ending[at].start] : last);
    });
    const given = new Set<number>();
    for (const arm of [...ending, ...endless]) {
      const clash = [...given].find((slot) => readsFromOutside(arm, slot));
      if (clash !== undefined)
        throw new GaveUp(
          `one arm of a par reads ${quote(names[clash] ?? "")} and another gives the name a new value; call the new value something else`,
        );
      for (const slot of arm.binds) given.add(slot);
    }
  }
  return (point) => jumps.get(point.kind === "armEnd" ? point.arm : point) ?? point.next;
}

/** An arm reads the values from before its `par`, so it goes ahead of the arms that give those names anew. */
function readersFirst(arms: readonly FlowArm[]): FlowArm[] {
  const given = [...new Set(arms.flatMap(({ binds }) => [...binds]))];
  const reads = new Map(arms.map((arm) => [arm, given.filter((slot) => readsFromOutside(arm, slot))]));
  const left = [...arms];
  // Arms that give the same name keep their order, which says whose value it has afterwards.
  const isFree = (arm: FlowArm, at: number): boolean =>
    left.every(
      (other, place) =>
        other === arm ||
        ![...(reads.get(other) ?? []), ...(place < at ? other.binds : [])].some((slot) =>
          arm.binds.has(slot),
        ),
    );
  return arms.flatMap(() => left.splice(Math.max(left.findIndex(isFree), 0), 1));
}

function readsFromOutside(arm: FlowArm, slot: number): boolean {
  const stops = (point: Point): boolean =>
    writesOf(point).includes(slot) || (point.kind === "armEnd" && point.arm === arm);
  return inOrder(arm.start, (point) => (stops(point) ? [] : point.next)).some((point) =>
    readsOf(point).includes(slot),
  );
}

/** A slot has the type of every value that may reach the stage in it, or failing that `any`. */
function giveTypes(flow: Flow, stages: readonly (readonly [Stage, unknown])[]): void {
  const typing = new Typing(flow.names);
  const facts = factsOf(flow, typing.infer);
  const steps = stages.flatMap(([stage]) => stage.steps);
  const entering = groupBy(steps, ({ next }) => next);
  const live = new Map(stages.map(([stage]) => [stage, new Set<number>()]));
  const needed = steps.flatMap((step) => readBy(step).map((slot) => ({ stage: step.source, slot })));
  for (const { stage, slot } of needed) {
    if (live.get(stage)?.has(slot)) continue;
    live.get(stage)?.add(slot);
    for (const step of entering.get(stage) ?? [])
      if (!writtenBy(step).includes(slot)) needed.push({ stage: step.source, slot });
  }
  const give = (stage: Stage, slot: number, type: ValueType): void => {
    for (const pending = [{ stage, type }]; pending.length > 0; ) {
      const { stage: here, type: own } = pending.pop() as (typeof pending)[number];
      const earlier = here.types[slot];
      const isAny = earlier?.kind === "base" && earlier.name === "any";
      if (!live.get(here)?.has(slot) || isAny || (earlier && samePayload([earlier], [own]))) continue;
      const met: ValueType = earlier ? { kind: "base", name: "any", span: own.span } : own;
      here.types[slot] = met;
      for (const step of here.steps)
        if (!writtenBy(step).includes(slot)) pending.push({ stage: step.next, type: met });
    }
  };
  for (const { before, message, after, next } of steps) {
    const types = new Map<number, ValueType>();
    for (const point of [...before, message, ...after])
      if (point.kind === "message")
        for (const [at, type] of point.term.payload.entries()) types.set(point.binds[at] ?? -1, type);
      else
        for (const update of point.updates)
          types.set(update.slot, update.variable.type ?? typing.infer(update, facts.get(point) ?? []));
    for (const [slot, type] of types) give(next, slot, type);
  }
  for (const [stage] of stages) for (const slot of flow.names.keys()) stage.types[slot] ??= undefined;
}
