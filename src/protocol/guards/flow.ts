// Builds the graph of `points.ts` from the terms of a global type.
import type { Expression, GlobalDeclaration, GlobalType } from "../../language/index.js";
import { type Span, unreachable } from "../../support/index.js";
import { firstMessagesOf, isBegun } from "../projection/first-messages.js";
import { Budget } from "../projection/limits.js";
import { placeGraph } from "../projection/places.js";
import { type CallTerm, openingOf, type ParTerm } from "../projection/strands.js";
import type { ExchangeTerm } from "../protocol.js";
import { computationOf, conditionOf, type Slots } from "./conditions.js";
import { type Naming, namingOf } from "./naming.js";
import type { Flow, FlowArm, ParPoint, Placed, Point } from "./points.js";

type Loop = Extract<GlobalType, { kind: "rec" }>;

interface Surroundings {
  readonly loops: { readonly term: Loop; readonly body: Point; readonly outer: Surroundings["loops"] } | null;
  readonly arms: { readonly arm: FlowArm; readonly end: Point; readonly outer: Surroundings["arms"] } | null;
}

interface Part {
  readonly loop: Loop | null;
  readonly body: Point;
}

const flows = new WeakMap<GlobalDeclaration, Flow | null>();

/** Null if the type has no guard and no loop variable. */
export function flowOf(declaration: GlobalDeclaration): Flow | null {
  if (!flows.has(declaration)) {
    const naming = namingOf(declaration);
    flows.set(declaration, naming && new FlowBuilder(declaration, naming).build());
  }
  return flows.get(declaration) ?? null;
}

class FlowBuilder {
  private readonly points: Point[] = [];
  private readonly unfinished: (() => void)[] = [];
  /** By the arm that they are in, since their ends lead to its end. */
  private readonly parts = new Map<FlowArm | undefined, Map<string, Part>>();
  private chosen: ReadonlySet<GlobalType> | undefined;

  constructor(
    private readonly declaration: GlobalDeclaration,
    private readonly naming: Naming,
  ) {}

  private get names(): readonly string[] {
    return this.naming.names;
  }

  build(): Flow {
    const { declaration, names, points } = this;
    const start = this.pointOf(declaration.body, { loops: null, arms: null });
    for (const finish of this.unfinished) finish();
    return { declaration, names, start, points };
  }

  private add<Own extends object>(own: Own, span: Span): Own & Placed {
    const point = { id: this.points.length, span, next: [], ...own };
    this.points.push(point as Placed as Point);
    return point;
  }

  /** The types may be long, so what follows a point is filled in later. */
  private leading<From extends Placed>(from: From, terms: readonly GlobalType[], around: Surroundings): From {
    this.unfinished.push(() => {
      for (const term of terms) from.next.push(this.pointOf(term, around));
    });
    return from;
  }

  private pass(span: Span): Point {
    return this.add({ kind: "pass" } as const, span);
  }

  private pointOf(written: GlobalType, around: Surroundings): Point {
    const term = this.naming.changed.get(written) ?? written;
    const { span } = term;
    switch (term.kind) {
      case "exchange":
        return this.leading(this.message(term, around), [term.next], around);
      case "choice":
        return this.leading(this.pass(span), term.branches, around);
      case "calls":
        noteInArms(around, [], [term.caller, ...term.roles]);
        return this.inviting(term, around);
      case "rec": {
        const body = this.bodyOf(term, around);
        if (!isBegun(term)) return this.entering(term, body, undefined, span, around);
        return this.pointOf(term.entry, { ...around, loops: { term, body, outer: around.loops } });
      }
      case "variable": {
        let loop = around.loops;
        while (loop && loop.term.name !== term.name) loop = loop.outer;
        const target = loop ? { loop: loop.term, body: loop.body } : this.part(term.name, span, around);
        return this.entering(target.loop, target.body, term.operands, span, around);
      }
      case "par":
        return this.parAsLaidOut(term, around);
      case "end":
        return around.arms?.end ?? this.pass(span);
      default:
        return unreachable(term);
    }
  }

  private message(term: ExchangeTerm, around: Surroundings): Point {
    const binds = term.payload.map((_, at) => this.names.indexOf(term.names?.[at]?.name ?? ""));
    noteInArms(around, binds, [term.from, term.to]);
    const guard = conditionOf(term.guard, this.names);
    const isCopy = this.naming.copies.has(term);
    return this.add({ kind: "message", term, binds, guard, isCopy, passed: [] as Slots } as const, term.span);
  }

  /** Monitors follow the local types, in which a par that begins a branch forks only after its first message. */
  private parAsLaidOut(term: ParTerm, around: Surroundings): Point {
    const { declaration } = this;
    this.chosen ??= placeGraph(declaration, new Budget(declaration)).chosen;
    if (!this.chosen.has(term)) {
      const par = this.par(term, around);
      this.leading(par.join(), [term.next], around);
      return par;
    }
    const choice = this.pass(term.span);
    const after = this.leading(this.pass(term.span), [term.next], around);
    for (const { first, rest } of firstMessagesOf(term, declaration.parts)) {
      const opening = this.message((this.naming.changed.get(first) ?? first) as ExchangeTerm, around);
      const others = this.par(rest, around);
      choice.next.push(opening);
      opening.next.push(others);
      others.join().next.push(after);
    }
    return choice;
  }

  private inviting(call: CallTerm, around: Surroundings): Point {
    // A call that invites nobody tells its own caller, who both sends and receives that.
    const terms = openingOf(call).flatMap((term) => (term.from === term.to ? [term, term] : term));
    const invitations = terms.map((term) =>
      this.add(
        { kind: "message", term, binds: [], guard: null, isCopy: false, passed: [] as Slots } as const,
        call.span,
      ),
    );
    for (const [at, point] of invitations.entries())
      if (invitations[at + 1]) point.next.push(invitations[at + 1] as Point);
      else this.leading(point, [call.next], around);
    return invitations[0] as Point;
  }

  private bodyOf(term: Loop, { loops, arms }: Surroundings): Point {
    const body = this.pass(term.span);
    return this.leading(body, [term.body], { loops: { term, body, outer: loops }, arms });
  }

  private part(name: string, span: Span, { arms }: Surroundings): Part {
    const known = this.parts.get(arms?.arm) ?? new Map<string, Part>();
    this.parts.set(arms?.arm, known);
    let part = known.get(name);
    if (!part) {
      const written = this.declaration.parts.get(name);
      const term = (written?.kind === "rec" && this.naming.changed.get(written)) || written;
      const around = { loops: null, arms };
      part =
        term?.kind === "rec"
          ? { loop: term, body: this.bodyOf(term, around) }
          : { loop: null, body: this.leading(this.pass(span), term ? [term] : [], around) };
      known.set(name, part);
    }
    return part;
  }

  private entering(
    loop: Loop | null,
    body: Point,
    operands: readonly Expression[] | undefined,
    span: Span,
    around: Surroundings,
  ): Point {
    if (!loop?.variables?.length) return body;
    const updates = loop.variables.map((variable, at) => ({
      variable,
      slot: this.names.indexOf(variable.name),
      value: computationOf(operands?.[at] ?? variable.initial, this.names),
      guard: conditionOf(variable.guard, this.names),
    }));
    noteInArms(
      around,
      updates.map(({ slot }) => slot),
      [],
    );
    const point = this.add({ kind: "assign", updates } as const, span);
    point.next.push(body);
    return point;
  }

  /** Its join leads nowhere yet. */
  private par({ arms: terms, span }: ParTerm, around: Surroundings): ParPoint {
    const arms: FlowArm[] = terms.map(() => ({ start: this.pass(span), roles: new Set(), binds: new Set() }));
    const join: ParPoint = this.add({ kind: "join", arms, join: () => join } as const, span);
    const par = this.add({ kind: "par", arms, join: () => join } as const, span);
    for (const [at, arm] of arms.entries()) {
      const end = this.add({ kind: "armEnd", arm } as const, span);
      end.next.push(join);
      par.next.push(
        this.leading(arm.start, terms.slice(at, at + 1), {
          loops: null,
          arms: { arm, end, outer: around.arms },
        }),
      );
    }
    return par;
  }
}

function noteInArms({ arms }: Surroundings, slots: readonly number[], roles: readonly string[]): void {
  for (let inner = arms; inner; inner = inner.outer) {
    for (const slot of slots) if (slot >= 0) inner.arm.binds.add(slot);
    for (const role of roles) inner.arm.roles.add(role);
  }
}
