// Local types have no conditions to meet, so their runs are searched.
import { initial } from "../../engine/index.js";
import type { Module } from "../../language/index.js";
import { generatedProgram, type Protocol } from "../../protocol/index.js";
import { type Diagnostic, error, finish, warning } from "../../support/index.js";
import { type ExploreOptions, explore } from "../explore/explore.js";
import type { Verdict } from "../explore/verdict.js";

export type SearchLimits = Pick<ExploreOptions, "bound" | "maxStates">;

export interface LocalSetCheck {
  readonly outcome: "accepted" | "rejected" | "undecided";
  readonly diagnostics: readonly Diagnostic[];
  /** Null if some role has no local type, so that there is nothing to search. */
  readonly search: Verdict | null;
}

export function checkLocalSet(
  module: Module,
  protocol: Protocol,
  { bound, maxStates }: SearchLimits,
): LocalSetCheck {
  const { name, span, roles, local } = protocol;
  const untyped = local?.untyped ?? [];
  if (untyped.length > 0) {
    const isAlone = roles.length - untyped.length < 2;
    const names = untyped.map((role) => role.name).join(", ");
    const message = `${name} has no local type for ${names}, so its runs were not checked`;
    const diagnostics = [warning("missing-local-type", message, span)];
    return { outcome: isAlone ? "accepted" : "undecided", diagnostics, search: null };
  }
  const search = finish(explore(initial(generatedProgram(module, protocol)), { bound, maxStates }));
  if (search.kind !== "bad")
    return { outcome: search.kind === "ok" ? "accepted" : "undecided", diagnostics: [], search };
  const { kind, problems } = search.run;
  const [first, ...others] = problems;
  const related = others.map((problem) => ({ message: problem.message, span: problem.span }));
  const message = `the local types of ${name} do not fit together: ${first?.message ?? kind}`;
  return {
    outcome: "rejected",
    diagnostics: [{ ...error(kind, message, first?.span ?? span), related }],
    search,
  };
}
