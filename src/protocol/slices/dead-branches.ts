import { type Diagnostic, warning } from "../../support/index.js";
import type { Edge, Pattern, Slice } from "./slice.js";

/** Warns of each branch that an earlier one always takes from it. */
export function deadBranches({ edges }: Slice): Diagnostic[] {
  return edges.flatMap((edge) => {
    const earlier = edge.source.options.flatMap(({ option }) => (option.kind === "edge" ? option : []));
    const taker = earlier
      .slice(0, earlier.indexOf(edge))
      .find((each) => isUnconditional(each) && covers(each.pattern, edge.pattern));
    if (!taker) return [];
    const message = "this branch is never taken: an earlier one takes every message that it names";
    const related = [{ message: "the earlier branch", span: taker.pattern.written.span }];
    return {
      ...warning("dead-branch", message, edge.pattern.written.span, "put the more general branch last"),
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
  return isAlike && hasPart && (wide.label === null || (narrow.label !== null && wide.names(narrow.label)));
}
