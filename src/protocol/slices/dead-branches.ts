import { type Diagnostic, warning } from "../../support/index.js";
import type { Edge, Pattern, Slice } from "./slice.js";

/** Warns of each branch that an earlier one always takes from it. */
export function deadBranches({ edges }: Slice): Diagnostic[] {
  const takers = new Map<string, Pattern[]>();
  return edges.flatMap((edge) => {
    const { pattern, source } = edge;
    const [wild, named] = [`${source.id}`, `${source.id} ${pattern.label}`];
    const taker = [named, wild].flatMap((key) => takers.get(key) ?? []).find((each) => covers(each, pattern));
    const key = pattern.written.selector?.isAny ? wild : named;
    if (isUnconditional(edge)) takers.set(key, [...(takers.get(key) ?? []), pattern]);
    if (!taker) return [];
    const message = "this branch is never taken: an earlier one takes every message that it names";
    const related = [{ message: "the earlier branch", span: taker.written.span }];
    return {
      ...warning("dead-branch", message, pattern.written.span, "put the more general branch last"),
      related,
    };
  });
}

function isUnconditional({ pattern: { selects, written } }: Edge): boolean {
  return (
    !selects && !written.guard && written.payload.every((type) => type.kind === "base" && type.name === "any")
  );
}

function covers(wide: Pattern, narrow: Pattern): boolean {
  const isAlike =
    wide.from === narrow.from &&
    wide.to === narrow.to &&
    JSON.stringify(wide.link) === JSON.stringify(narrow.link);
  const hasPart = wide.part === narrow.part || (wide.part === null && narrow.part !== "stray");
  const labels = [narrow.label, ...(narrow.written.selector?.others ?? [])];
  return (
    isAlike && hasPart && (wide.label === null || labels.every((each) => each !== null && wide.names(each)))
  );
}
