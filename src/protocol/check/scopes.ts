import {
  type Expression,
  gatheredBy,
  type Identifier,
  type Module,
  operandsOf,
  type Process,
} from "../../language/index.js";
import { type Recursion, recurse, unreachable } from "../../support/index.js";

export type Loop = Process & { kind: "rec" };

/** Which binder each name means. A variable is known by its binder, so shadowing needs no further care. */
export interface Scopes {
  /** For a variable expression, an endpoint or an argument. Constants and shared names have none. */
  readonly binders: ReadonlyMap<Expression | Identifier, Identifier>;
  /** The `rec` that a `continue` returns to. */
  readonly loops: ReadonlyMap<Process, Loop>;
  /** The outer variables that a `rec` or an abstraction needs, through `continue` as well. */
  readonly free: ReadonlyMap<Process | Expression, ReadonlySet<Identifier>>;
  /** The same for the two sides of a `|`. */
  readonly sides: ReadonlyMap<Process, readonly [ReadonlySet<Identifier>, ReadonlySet<Identifier>]>;
  /** For each `0` that ends an arm of a `par`: which of its variables stands for each that the `par` gathers. */
  readonly endings: ReadonlyMap<Process, ReadonlyMap<Identifier, Identifier>>;
}

interface Region {
  readonly parent: Region | null;
  readonly free: Set<Identifier>;
}

export function findScopes(module: Pick<Module, "consts" | "funs" | "processes">): Scopes {
  const binders = new Map<Expression | Identifier, Identifier>();
  const loops = new Map<Process, Loop>();
  const free = new Map<Process | Expression, Set<Identifier>>();
  const sides = new Map<Process, [Set<Identifier>, Set<Identifier>]>();
  const endings = new Map<Process, Map<Identifier, Identifier>>();
  let gathering: readonly Identifier[] = [];
  const variables = new Map<string, Identifier | undefined>();
  const openLoops = new Map<string, Loop | undefined>();
  const homes = new Map<Identifier, Region>();
  /** The regions that hold each loop's `continue`s, outer loops first. */
  const returns = new Map<Loop, Region[]>();

  const inside = (parent: Region | null): Region => ({ parent, free: new Set() });

  function need(binder: Identifier, from: Region): void {
    const home = homes.get(binder);
    for (let at: Region | null = from; at && at !== home && !at.free.has(binder); at = at.parent)
      at.free.add(binder);
  }

  function use(occurrence: Identifier | (Expression & { kind: "variable" }), region: Region): void {
    const binder = variables.get(occurrence.name);
    if (!binder) return;
    binders.set(occurrence, binder);
    need(binder, region);
  }

  function* binding(bound: readonly Identifier[], region: Region, body: Recursion<void>): Recursion<void> {
    const shadowed = bound.map(({ name }) => variables.get(name));
    for (const binder of bound) {
      variables.set(binder.name, binder);
      homes.set(binder, region);
    }
    yield body;
    for (const [index, { name }] of bound.entries()) variables.set(name, shadowed[index]);
  }

  function* expression(term: Expression, region: Region): Recursion<void> {
    if (term.kind === "variable") use(term, region);
    else if (term.kind === "abstraction") {
      const body = inside(region);
      free.set(term, body.free);
      yield binding(term.parameter ? [term.parameter] : [], body, process(term.body, body));
    } else for (const operand of operandsOf(term)) yield expression(operand, region);
  }

  function* loop(term: Loop, region: Region): Recursion<void> {
    for (const { initial } of term.parameters) yield expression(initial, region);
    const body = inside(region);
    const shadowed = openLoops.get(term.name);
    free.set(term, body.free);
    returns.set(term, []);
    openLoops.set(term.name, term);
    const parameters = term.parameters.map(({ variable }) => variable);
    yield binding(parameters, body, process(term.body, body));
    openLoops.set(term.name, shadowed);
  }

  function* process(term: Process, region: Region): Recursion<void> {
    switch (term.kind) {
      case "send":
        use(term.endpoint, region);
        for (const offer of term.offers) {
          for (const value of offer.values) yield expression(value, region);
          yield process(offer.next, region);
        }
        return;
      case "receive":
        use(term.endpoint, region);
        for (const { variables, next } of term.cases) yield binding(variables, region, process(next, region));
        return;
      case "parallel": {
        const [left, right] = [inside(region), inside(region)];
        sides.set(term, [left.free, right.free]);
        yield process(term.left, left);
        return yield process(term.right, right);
      }
      case "par": {
        const [gathered, outer] = [gatheredBy(term), gathering];
        for (const [index, arm] of term.arms.entries()) {
          gathering = gathered.flatMap((each) => (each.arm === index ? each.variable : []));
          yield process(arm, region);
        }
        gathering = outer;
        return yield binding(
          gathered.map(({ variable }) => variable),
          region,
          process(term.next, region),
        );
      }
      case "inaction":
        if (gathering.length > 0)
          endings.set(term, new Map(gathering.map((one) => [one, variables.get(one.name) ?? one])));
        return;
      case "rec":
        return yield loop(term, region);
      case "continue": {
        for (const operand of term.operands) yield expression(operand, region);
        const target = openLoops.get(term.name);
        if (!target) return;
        loops.set(term, target);
        returns.get(target)?.push(region);
        return;
      }
      case "apply":
        if (term.argument) use(term.argument, region);
        return yield expression(term.code, region);
      case "if":
        yield expression(term.condition, region);
        yield process(term.whenTrue, region);
        return yield process(term.whenFalse, region);
      case "assert":
        yield expression(term.condition, region);
        return yield process(term.next, region);
      case "let":
        yield expression(term.value, region);
        return yield binding([term.variable], region, process(term.next, region));
      case "new":
        return yield binding([term.variable], region, process(term.next, region));
      default:
        return unreachable(term);
    }
  }

  const top = inside(null);
  for (const { value } of module.consts) recurse(expression(value, top));
  for (const { parameters, body } of module.funs) recurse(binding(parameters, top, expression(body, top)));
  for (const { endpoint, body } of module.processes)
    if (body.kind !== "module") recurse(binding(endpoint ? [endpoint] : [], top, process(body, top)));
  for (const [target, regions] of returns)
    for (const region of regions) for (const binder of free.get(target) ?? []) need(binder, region);
  return { binders, loops, free, sides, endings };
}
