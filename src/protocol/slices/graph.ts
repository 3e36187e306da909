import {
  freeVariables,
  type GlobalType,
  REPEAT,
  type SliceDeclaration,
  type SliceRule,
  subtypesOf,
} from "../../language/index.js";
import { unreachable } from "../../support/index.js";
import { assignmentOf, demandOf, patternOf, type Slots } from "./conditions.js";
import type { Assignment, Edge, Entrance, Slice, SliceArm, SliceFork, SliceState } from "./slice.js";

type Draft<Type> = { -readonly [Key in keyof Type]: Type[Key] };
type Loop = Extract<GlobalType, { kind: "rec" }>;

/** What is in force at a place in the text. */
interface Scope {
  readonly rule: SliceRule | null;
  readonly slots: Slots;
  readonly loops: ReadonlyMap<string, { readonly loop: Loop; readonly inside: Scope }>;
  readonly arm: SliceArm | null;
  /** Where an `end` leads, inside branches that meet again. */
  readonly join?: { readonly next: GlobalType; readonly outside: Scope } | undefined;
}

/** A term that is no loop, jump or note, and what lay on the way to it. */
interface Settled extends Omit<Entrance, "state"> {
  readonly term: GlobalType;
  readonly scope: Scope;
  readonly hasOwnRule: boolean;
}

export function sliceGraph(declaration: SliceDeclaration): Slice {
  const builder = new Builder(namesReadIn(declaration.body));
  const { state, assignments } = builder.build(declaration.body);
  return {
    declaration,
    start: state,
    initial: assignments.reduce<Slice["initial"]>((values, assign) => assign(values), []),
    edges: builder.edges,
    watching: declaration.watching.map(patternOf),
  };
}

/** The names that guards and loops read. An instance keeps no message under any other. */
function namesReadIn(body: GlobalType): Set<string> {
  const terms = new Set([body]);
  for (const term of terms) for (const next of subtypesOf(term)) terms.add(next);
  const expressions = [...terms].flatMap((term) => {
    if (term.kind === "exchange") return term.guard ?? [];
    if (term.kind === "rec") return (term.variables ?? []).map(({ initial }) => initial);
    return term.kind === "variable" ? (term.operands ?? []) : [];
  });
  return new Set(expressions.flatMap((expression) => [...freeVariables(expression)].map(({ name }) => name)));
}

class Builder {
  readonly edges: Edge[] = [];
  private readonly states = new Map<GlobalType, readonly [Draft<SliceState>, Scope]>();
  private readonly insides = new Map<Loop, Scope>();
  private slotCount = 0;

  constructor(private readonly read: ReadonlySet<string>) {}

  build(body: GlobalType): Entrance {
    const start = this.enter(body, { rule: null, slots: [], loops: new Map(), arm: null });
    for (const [term, [state, scope]] of this.states) this.fill(state, term, scope);
    return start;
  }

  private enter(first: GlobalType, outer: Scope): Entrance {
    const { term, scope, hasOwnRule, ...way } = this.settle(first, outer);
    let state = this.states.get(term)?.[0];
    if (!state) {
      const isSealed = term.kind === "end" && hasOwnRule;
      const isFinal = term.kind === "end" && term.isFinal === true;
      const { size: id } = this.states;
      const { rule } = scope;
      state = { kind: "state", id, options: [], mayEnd: false, isSealed, isFinal, rule, span: term.span };
      this.states.set(term, [state, scope]);
    }
    return { state, ...way };
  }

  private settle(first: GlobalType, outer: Scope): Settled {
    const assignments: Assignment[] = [];
    let [term, scope, hasOwnRule] = [first, outer, false];
    let broken: Entrance["broken"];
    for (;;) {
      if (term.kind === "choice" && term.branches.length === 1) {
        if (term.note === "wrong") broken = { rule: scope.rule };
        else if (term.note) scope = { ...scope, rule: term.note };
        if (term.note) hasOwnRule = term.note !== "wrong";
        term = term.branches[0] as GlobalType;
      } else if (term.kind === "rec" || term.kind === "variable") {
        const loop: Loop = term.kind === "rec" ? term : (scope.loops.get(term.name)?.loop as Loop);
        const inside = this.inside(loop, scope);
        const variables = loop.variables ?? [];
        const given = term.kind === "variable" && term.operands?.length ? term.operands : undefined;
        const operands = given ?? variables.map(({ initial }) => initial);
        if (operands.length > 0)
          assignments.push(assignmentOf(inside.slots.length - operands.length, operands, scope.slots));
        [term, scope] = [loop.body, inside];
      } else if (term.kind === "par" && term.isJoin)
        [term, scope] = [term.arms[0] as GlobalType, { ...scope, join: { next: term.next, outside: scope } }];
      else if (term.kind === "end" && scope.join && !term.isFinal)
        [term, scope, hasOwnRule] = [scope.join.next, scope.join.outside, false];
      else return { term, scope, hasOwnRule, assignments, ...(broken && { broken }) };
    }
  }

  private inside(loop: Loop, outer: Scope): Scope {
    let inside = this.insides.get(loop);
    if (!inside) {
      const loops = new Map(outer.loops);
      inside = { ...this.binding(outer, loop.variables ?? []), loops };
      loops.set(loop.name, { loop, inside });
      this.insides.set(loop, inside);
    }
    return inside;
  }

  private binding(scope: Scope, names: readonly ({ readonly name: string } | null)[]): Scope {
    if (names.length === 0) return scope;
    const hidden = Array<string>(this.slotCount - scope.slots.length).fill("");
    this.slotCount += names.length;
    return { ...scope, slots: [...scope.slots, ...hidden, ...names.map((each) => each?.name ?? "")] };
  }

  /** Flattens the choices that begin at a state into its options. */
  private fill(state: Draft<SliceState>, first: GlobalType, outer: Scope): void {
    const options: SliceState["options"][number][] = [];
    const pending: Omit<Settled, "hasOwnRule">[] = [{ term: first, scope: outer, assignments: [] }];
    // Branches that meet again may lead to one term by several ways.
    const met = new Set<GlobalType>();
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { term, scope, assignments } = next;
      if (met.size === met.add(term).size) continue;
      if (options.length === 0 && !state.mayEnd) state.rule = scope.rule;
      switch (term.kind) {
        case "exchange":
          options.push({ option: this.edge(state, term, scope), assignments });
          break;
        case "par":
          options.push({ option: this.fork(term, scope), assignments });
          break;
        case "choice":
          for (const branch of term.branches.toReversed()) {
            const settled = this.settle(branch, scope);
            pending.push({ ...settled, assignments: [...assignments, ...settled.assignments] });
          }
          break;
        case "end":
          state.mayEnd = true;
          break;
        case "rec":
        case "variable":
        case "calls":
          throw new Error(`a slice cannot stand at a ${term.kind}`);
        default:
          unreachable(term);
      }
    }
    state.options = options;
  }

  private edge(source: SliceState, term: Extract<GlobalType, { kind: "exchange" }>, outer: Scope): Edge {
    const names = (term.names ?? []).filter((each) => each && this.read.has(each.name));
    const scope = this.binding(outer, names);
    const edge: Edge = {
      kind: "edge",
      index: this.edges.length,
      pattern: patternOf(term),
      demand: demandOf(term, scope.slots, names.length > 0),
      source,
      next: this.enter(term.next, scope),
      rule: scope.rule,
      arm: scope.arm,
      isRepeated: scope.loops.has(REPEAT),
    };
    this.edges.push(edge);
    return edge;
  }

  private fork(term: Extract<GlobalType, { kind: "par" }>, scope: Scope): SliceFork {
    const fork: Draft<SliceFork> = { kind: "fork", arms: [], next: this.enter(term.next, scope) };
    fork.arms = term.arms.map((arm, index) =>
      this.enter(arm, { ...scope, join: undefined, arm: { fork, index, outer: scope.arm } }),
    );
    return fork;
  }
}
