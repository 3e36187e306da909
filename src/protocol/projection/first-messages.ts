// A par that begins a branch is chosen by its first message, which may be that of any arm.
import { type GlobalDeclaration, type GlobalType, subtypesOf } from "../../language/index.js";
import { unreachable } from "../../support/index.js";
import type { ExchangeTerm } from "../protocol.js";
import { type ParTerm, refuse } from "./strands.js";

type Parts = GlobalDeclaration["parts"];

/** A loop whose first message has been sent. It goes on from `entry`, which lies inside its body. */
type BegunLoop = Extract<GlobalType, { kind: "rec" }> & { readonly entry: GlobalType };

export function isBegun(type: GlobalType): type is BegunLoop {
  return "entry" in type;
}

interface Way<Rest> {
  readonly first: ExchangeTerm;
  readonly rest: Rest;
}

/** The first message of each arm, with what is left of the par after it. */
export function firstMessagesOf(
  par: ParTerm,
  parts: Parts,
  open: readonly GlobalType[] = [],
): Way<ParTerm>[] {
  return par.arms.flatMap((arm, index) =>
    waysInto(arm, par, parts, open).map(({ first, rest }) => {
      const arms = isOver(rest, parts) ? par.arms.toSpliced(index, 1) : par.arms.with(index, rest);
      return { first, rest: { ...par, arms } };
    }),
  );
}

function waysInto(
  type: GlobalType,
  par: ParTerm,
  parts: Parts,
  open: readonly GlobalType[],
): Way<GlobalType>[] {
  switch (type.kind) {
    case "exchange":
      return [{ first: type, rest: type.next }];
    case "choice":
      return type.branches.flatMap((branch) => waysInto(branch, par, parts, open));
    case "par":
      return firstMessagesOf(type, parts, open);
    case "variable": {
      const part = parts.get(type.name);
      return part && !open.includes(part) ? waysInto(part, par, parts, [...open, part]) : unsupported(par);
    }
    case "rec":
      if (type.variables?.length) return unsupported(par);
      return waysInto(type.body, par, parts, open).map(({ first, rest }) => {
        const begun: BegunLoop = { ...type, entry: rest };
        return { first, rest: mentions(rest, type.name) ? begun : rest };
      });
    case "calls":
    case "end":
      return unsupported(par);
    default:
      return unreachable(type);
  }
}

function mentions(start: GlobalType, loop: string): boolean {
  const types = new Set([start]);
  for (const type of types) {
    if (type.kind === "variable" && type.name === loop) return true;
    if (type.kind !== "rec" || type.name !== loop) for (const inner of subtypesOf(type)) types.add(inner);
  }
  return false;
}

function unsupported({ span }: ParTerm): never {
  const message =
    "this par begins a branch, and then an arm that begins with `calls`, an empty branch or a loop with variables is not supported";
  return refuse("not-supported", message, span, "begin the branch with a message from its chooser");
}

/** Whether the type does nothing but end. */
export function isOver(type: GlobalType, parts: Parts): boolean {
  const passed = new Set<GlobalType | undefined>([type]);
  for (const each of passed) {
    if (each?.kind === "end") return true;
    if (each?.kind === "variable") passed.add(parts.get(each.name));
    if (each?.kind === "par" && each.arms.length === 0) passed.add(each.next);
  }
  return false;
}
