// One role's way through a flow: what it makes of the messages and the loops that it has no part in.
import { printExpression } from "../../language/index.js";
import { unreachable } from "../../support/index.js";
import { evaluateWith, type Watcher } from "../data/evaluate.js";
import { Failure } from "../data/failure.js";
import { fits } from "../data/types.js";
import { sameValue, toJson, type Value } from "../data/value.js";
import { describeFalseGuard, describeMisfit } from "../data/wording.js";
import { brokenPart, isKnown, type Slots } from "./conditions.js";
import { liveSlots } from "./liveness.js";
import type { AssignPoint, Flow, FlowArm, MessagePoint, ParPoint, Point } from "./points.js";

/** Who wants to know more than whether a message passes. */
export interface Listener {
  readonly watch?: Watcher;
  readonly object?: (reason: string) => void;
}

export class View {
  /** By point, the slots that may still be read. */
  readonly live: readonly (readonly number[])[];
  /** The caches of `knowledge.ts`. */
  readonly blanks: object[] = [];
  readonly last = {
    knowledge: {},
    heading: {},
    values: [] as readonly Value[],
    learnt: null as object | null,
  };
  private readonly direct: (readonly MessagePoint[] | null)[] = [];

  constructor(
    readonly flow: Flow,
    readonly role: string,
  ) {
    this.live = liveSlots(flow);
  }

  isOwn(point: Point): boolean {
    return point.kind === "message" && (point.term.from === this.role || point.term.to === this.role);
  }

  ownArms({ arms }: ParPoint): FlowArm[] {
    return arms.filter(({ roles }) => roles.has(this.role));
  }

  /** The role's next messages, if nothing at all happens on the way to any of them. */
  directMessages(start: Point): readonly MessagePoint[] | null {
    let messages = this.direct[start.id];
    if (messages === undefined) {
      const reached = new Set([start]);
      for (const point of reached)
        if (point.kind === "pass") for (const next of point.next) reached.add(next);
      const stops = [...reached].filter(({ kind }) => kind !== "pass");
      messages = stops.every((point) => this.isOwn(point)) ? (stops as MessagePoint[]) : null;
      this.direct[start.id] = messages;
    }
    return messages;
  }

  /** The slots after a message, or null if its guard is false. A value that is left out is not known. */
  afterMessage(
    point: MessagePoint,
    before: Slots,
    values: readonly Value[],
    listener?: Listener,
  ): Slots | null {
    const { binds, guard, passed } = point;
    let isSame = !listener && passed.length > 0;
    for (let slot = 0; isSame && slot < before.length; slot++) {
      const at = binds.indexOf(slot);
      isSame = passed[slot] === (at < 0 ? before[slot] : values[at]);
    }
    if (isSame) return passed;
    const slots = before.slice();
    for (let at = 0; at < binds.length; at++)
      if ((binds[at] as number) >= 0) slots[binds[at] as number] = values[at];
    const broken = guard && brokenPart(guard, slots, listener?.watch);
    if (!broken) {
      point.passed = slots;
      return slots;
    }
    listener?.object?.(`the guard ${describeFalseGuard(broken.expression, this.flow.names, slots)}`);
    return null;
  }

  /** The slots in a loop's next round, or null if they cannot be. */
  afterAssigning({ updates }: AssignPoint, before: Slots, listener?: Listener): Slots | null {
    const slots = before.slice();
    for (const { variable, slot, value } of updates) {
      const result = isKnown(value, before)
        ? evaluateWith(value.formula, before, listener?.watch)
        : undefined;
      if (result instanceof Failure) {
        listener?.object?.(
          `the loop's ${variable.name} = ${printExpression(value.expression, 80)} fails: ${result.message}`,
        );
        return null;
      }
      if (result !== undefined && variable.type && !fits(result, variable.type)) {
        listener?.object?.(`the loop's ${describeMisfit(toJson(result), variable.type, variable.name)}`);
        return null;
      }
      slots[slot] = result;
    }
    for (const { guard } of updates) {
      const broken = guard && brokenPart(guard, slots, listener?.watch);
      if (!broken) continue;
      listener?.object?.(`the loop's guard ${describeFalseGuard(broken.expression, this.flow.names, slots)}`);
      return null;
    }
    return slots;
  }

  /** What is known after a `par`, of which the role has not seen every arm. */
  afterJoining(join: ParPoint, before: Slots): Slots {
    const unseen = join.arms.filter(({ roles }) => !roles.has(this.role));
    return before.map((value, slot) => (unseen.some(({ binds }) => binds.has(slot)) ? undefined : value));
  }

  /**
   * Every point that the others can bring the protocol to without the role. Where ways with different values meet,
   * the value is not known, so the search ends.
   */
  reach(start: Point, slots: Slots, listener?: Listener): Map<Point, Slots> {
    const reached = new Map([[start, slots]]);
    const pending = [start];
    for (let point = pending.pop(); point; point = pending.pop()) {
      const after = this.passing(point, reached.get(point) as Slots, listener);
      for (const next of after ? this.waysOn(point) : []) {
        const earlier = reached.get(next);
        const met = earlier ? agreed(earlier, after as Slots) : (after as Slots);
        if (met === earlier) continue;
        reached.set(next, met);
        pending.push(next);
      }
    }
    return reached;
  }

  private passing(point: Point, slots: Slots, listener?: Listener): Slots | null {
    switch (point.kind) {
      case "message":
        return this.isOwn(point) ? null : this.afterMessage(point, slots, [], listener);
      case "assign":
        return this.afterAssigning(point, slots, listener);
      case "join":
        return this.ownArms(point).length > 1 ? null : this.afterJoining(point, slots);
      case "par":
      case "pass":
      case "armEnd":
        return slots;
      default:
        return unreachable(point);
    }
  }

  private waysOn(point: Point): readonly Point[] {
    if (point.kind !== "par") return point.next;
    const own = this.ownArms(point);
    return own.length > 0 ? own.map(({ start }) => start) : [point.join()];
  }
}

/** What two sets of values have in common: `first` itself, if that is all of it. */
export function agreed(first: Slots, second: Slots): Slots {
  const agrees = (value: Value | undefined, slot: number): boolean => {
    const other = second[slot];
    return value === undefined || (other !== undefined && sameValue(value, other));
  };
  return first.every(agrees) ? first : first.map((value, slot) => (agrees(value, slot) ? value : undefined));
}
