import { type Recursion, recurse, unreachable } from "../../support/index.js";
import type { Code, Formula } from "./code.js";

type Depths = readonly number[];

const known = new WeakMap<Code, Depths>();
const ONLY_ENDPOINT: Depths = [1];

/** The depths of the bindings that the code can still use, in rising order. */
export function freeDepths(code: Code): Depths {
  return known.get(code) ?? recurse(collect(code));
}

function* collect(code: Code): Recursion<Depths> {
  const cached = known.get(code);
  if (cached) return cached;
  if (code.kind === "inaction") return [];
  // Generated code is cyclic. Its sends and receives, like answers, use just the endpoint.
  if (code.scope === null && code.origin.kind !== "term" && code.kind !== "parallel" && code.kind !== "apply")
    return ONLY_ENDPOINT;
  const depths = new Set<number>(code.kind === "continue" ? [code.depth] : []);
  const [formulas, children] = partsOf(code);
  for (const instruction of formulas.flat()) {
    if (instruction.op === "variable") depths.add(instruction.depth);
    else if (instruction.op === "closure") children.push(instruction.abstraction.body);
  }
  for (const child of children) for (const depth of yield collect(child)) depths.add(depth);
  const bound = code.scope?.depth ?? Number.POSITIVE_INFINITY;
  const free = [...depths].filter((depth) => depth <= bound).sort((a, b) => a - b);
  known.set(code, free);
  return free;
}

function partsOf(code: Code): [readonly Formula[], Code[]] {
  switch (code.kind) {
    case "send":
      return [
        [code.endpoint, ...code.offers.flatMap(({ values }) => values ?? [])],
        code.offers.map(({ next }) => next),
      ];
    case "receive":
      return [[code.endpoint], code.cases.map(({ next }) => next)];
    case "parallel":
      return [[], [code.left, code.right]];
    case "par":
      return [[], [...code.arms, code.join]];
    case "join":
      return [[], [code.next]];
    case "rec":
      return [code.operands, [code.body]];
    case "continue":
      return [code.operands, []];
    case "apply":
      return [[code.code, code.argument], []];
    case "if":
      return [[code.condition], code.whenFalse ? [code.whenTrue, code.whenFalse] : [code.whenTrue]];
    case "new":
      return [[], [code.next]];
    case "inaction":
    case "asking":
    case "recording":
    case "silent":
    case "fault":
      return [[], []];
    default:
      return unreachable(code);
  }
}
