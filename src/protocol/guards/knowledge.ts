// The monitor's memory of values. A role may not know which branch the others took, so it keeps every possibility.
import { stringifyJson } from "../../support/index.js";
import { toJson, type Value } from "../data/value.js";
import type { Slots } from "./conditions.js";
import type { Flow, MessagePoint, Point } from "./points.js";
import { agreed, type Listener, View } from "./view.js";

/** What a role knows: where the protocol may stand, with the values that it has seen. Immutable. */
export interface Knowledge {
  readonly view: View;
  readonly at: Point;
  readonly slots: Slots;
  /** Another possibility. */
  readonly or: Knowledge | null;
}

/** In an interleaved state, what a role knows in each arm. */
export type KnowledgeByArm = Knowledge | readonly KnowledgeByArm[];

/** As much of a transition as tells its message from the others. */
export interface Heading {
  readonly label: string | null;
  readonly pair: { readonly from: { readonly name: string }; readonly to: { readonly name: string } };
  readonly opensArms?: boolean;
}

/** More than this many at one point are made one, which forgets the values that they differ in. */
const MAX_POSSIBILITIES = 16;

export function firstKnowledge(flow: Flow, role: string): Knowledge {
  return blankAt(new View(flow, role), flow.start);
}

/** History keeps what was known before each action, so where no value matters all share one record. */
function blankAt(view: View, at: Point): Knowledge {
  view.blanks[at.id] ??= { view, at, slots: view.flow.names.map(() => undefined), or: null };
  return view.blanks[at.id] as Knowledge;
}

export function isBlank(knowledge: Knowledge): boolean {
  return knowledge.view.blanks[knowledge.at.id] === knowledge;
}

function isHeadingOf({ label, pair }: Heading, { term }: MessagePoint): boolean {
  return term.label === label && term.from === pair.from.name && term.to === pair.to.name;
}

/** What the role knows after one of its own messages, or null if the guards rule the message out. */
export function learn(
  knowledge: Knowledge,
  heading: Heading,
  values: readonly Value[],
  listener?: Listener,
): Knowledge | null {
  const { view } = knowledge;
  let learnt: Knowledge | null = null;
  for (let each: Knowledge | null = knowledge; each; each = each.or) {
    const direct = view.directMessages(each.at);
    if (direct) {
      for (const point of direct)
        if (isHeadingOf(heading, point)) learnt = taking(view, point, each.slots, values, learnt, listener);
    } else
      for (const [point, slots] of view.reach(each.at, each.slots, listener))
        if (point.kind === "message" && isHeadingOf(heading, point))
          learnt = taking(view, point, slots, values, learnt, listener);
  }
  return learnt && heading.opensArms ? withOtherArms(knowledge, heading, learnt) : learnt;
}

/** Every arm starts from what the role knows at the fork, so that must still hold the starts of those not yet begun. */
function withOtherArms(before: Knowledge, heading: Heading, after: Knowledge): Knowledge {
  const { view } = before;
  let learnt = after;
  for (const { at, slots: first } of possibilitiesOf(before))
    for (const [par, slots] of view.reach(at, first)) {
      const starts = par.kind === "par" ? view.ownArms(par).map(({ start }) => start) : [];
      const others = starts.filter(
        (start) => pointsFor({ view, at: start, slots, or: null }, heading).length === 0,
      );
      if (others.length < starts.length)
        for (const start of others) learnt = including(learnt, view, start, slots);
    }
  return learnt;
}

/** `learn`, for the engine, which asks whether a step is enabled and then takes it. Each role keeps its last answer. */
export function learnAgain(
  knowledge: Knowledge,
  heading: Heading,
  values: readonly Value[],
): Knowledge | null {
  const { last } = knowledge.view;
  let isSame =
    last.knowledge === knowledge && last.heading === heading && last.values.length === values.length;
  for (let at = 0; isSame && at < values.length; at++) isSame = last.values[at] === values[at];
  if (!isSame) {
    last.learnt = learn(knowledge, heading, values);
    last.knowledge = knowledge;
    last.heading = heading;
    last.values = values;
  }
  return last.learnt as Knowledge | null;
}

/** A message answers for the round of a loop that it leads straight into. */
function taking(
  view: View,
  message: MessagePoint,
  before: Slots,
  values: readonly Value[],
  others: Knowledge | null,
  listener?: Listener,
): Knowledge | null {
  let slots = view.afterMessage(message, before, values, listener);
  let at = message.next[0] as Point;
  for (; slots && at.kind === "assign"; at = at.next[0] as Point)
    slots = view.afterAssigning(at, slots, listener);
  return slots ? including(others, view, at, slots) : others;
}

function including(others: Knowledge | null, view: View, at: Point, slots: Slots): Knowledge {
  if (!others && view.live[at.id]?.length === 0) return blankAt(view, at);
  const added = { view, at, slots, or: others };
  if (!others) return added;
  const all = possibilitiesOf(others);
  const here = all.filter((each) => each.at === at);
  if (here.some((each) => keyOfOne(each) === keyOfOne(added))) return others;
  if (here.length < MAX_POSSIBILITIES) return added;
  const merged = { view, at, slots: here.map((each) => each.slots).reduce(agreed, slots), or: null };
  return all.filter((each) => each.at !== at).reduce<Knowledge>((or, each) => ({ ...each, or }), merged);
}

function possibilitiesOf(knowledge: Knowledge): Knowledge[] {
  const all: Knowledge[] = [];
  for (let each: Knowledge | null = knowledge; each; each = each.or) all.push(each);
  return all;
}

/** What a role knows after a `par`, from what it knew at the end of each of its arms, in their order. */
export function joinKnowledge(arms: readonly Knowledge[]): Knowledge | null {
  const [{ view }] = arms as [Knowledge];
  const arrivals = arms.map((arm) =>
    possibilitiesOf(arm).flatMap(({ at, slots }) => [...view.reach(at, slots)]),
  );
  let joined: Knowledge | null = null;
  for (const join of new Set(arrivals[0]?.map(([point]) => point))) {
    if (join.kind !== "join" || view.ownArms(join).length !== arms.length) continue;
    const ends = arrivals.map((reached) =>
      reached.filter(([point]) => point === join).map(([, slots]) => slots),
    );
    if (ends.some((each) => each.length === 0)) continue;
    const known = ends.map((each) => each.reduce(agreed));
    const own = view.ownArms(join);
    const slots = view.flow.names.map(
      (_, slot) =>
        known[
          Math.max(
            0,
            own.findLastIndex(({ binds }) => binds.has(slot)),
          )
        ]?.[slot],
    );
    joined = including(joined, view, join.next[0] as Point, view.afterJoining(join, slots));
  }
  return joined;
}

/** Whether the values that the role has seen show that the protocol ends with no further message of its own. */
export function isExcused(knowledge: KnowledgeByArm | undefined): boolean {
  if (!knowledge || !("view" in knowledge)) return false;
  const { view } = knowledge;
  if (view.directMessages(knowledge.at)?.length) return false;
  const ahead = possibilitiesOf(knowledge).flatMap(({ at, slots }) => [...view.reach(at, slots).keys()]);
  return ahead.some(({ next }) => next.length === 0) && !ahead.some((point) => view.isOwn(point));
}

/** The role's next messages with this heading, each with the values that are known there. */
export function pointsFor(knowledge: Knowledge, heading: Heading): [MessagePoint, Slots][] {
  return possibilitiesOf(knowledge)
    .flatMap(({ view, at, slots }) => [...view.reach(at, slots)])
    .filter(
      (each): each is [MessagePoint, Slots] => each[0].kind === "message" && isHeadingOf(heading, each[0]),
    );
}

/** The values that the role knows and that a later guard may read. */
export function valuesKnown(knowledge: Knowledge): [string, Value][] {
  const { view } = knowledge;
  const all = possibilitiesOf(knowledge);
  const slots = all.map((each) => each.slots).reduce(agreed);
  const live = [...new Set(all.flatMap(({ at }) => view.live[at.id] ?? []))].sort((a, b) => a - b);
  return live.flatMap((slot) =>
    slots[slot] === undefined ? [] : [[view.flow.names[slot] ?? "", slots[slot]]],
  );
}

/** Equal where the same messages would pass from here on. */
export function keyOfKnowledge(knowledge: Knowledge): string {
  return possibilitiesOf(knowledge).map(keyOfOne).sort().join();
}

function keyOfOne({ view, at, slots }: Knowledge): string {
  const live = view.live[at.id] ?? [];
  return stringifyJson([at.id, live.map((slot) => (slots[slot] === undefined ? [] : [toJson(slots[slot])]))]);
}

/** Why `learn` refuses a message. */
export function describeBreach(knowledge: Knowledge, heading: Heading, values: readonly Value[]): string {
  const onTheWay = new Set<string>();
  for (const { view, at, slots } of possibilitiesOf(knowledge))
    view.reach(at, slots, { object: (reason) => onTheWay.add(reason) });
  const reasons = new Set<string>();
  learn(knowledge, heading, values, { object: (reason) => reasons.add(reason) });
  const own = [...reasons].filter((reason) => !onTheWay.has(reason));
  if (own.length > 0) return own.slice(0, 3).join("; and ");
  const [first = "the values so far have led into another branch"] = onTheWay;
  return onTheWay.size > 0 ? `no branch with this message can be reached, since ${first}` : first;
}
