import { count, didYouMean, error, type Span } from "../../support/index.js";
import { subtypesOf } from "../subterms.js";
import type { GlobalDeclaration, GlobalType } from "../terms.js";
import { type Findings, named } from "./scope.js";

/** A global type's mention of another: a `do`, or a bare name that it continues as. */
export interface Use {
  readonly term: Extract<GlobalType, { kind: "variable" }>;
  readonly callee: GlobalDeclaration;
}

/** Only a `.mpst` header makes roles parameters that a use must give; a Scribble header merely lists them. */
export function checkUse({ term, callee }: Use, owner: GlobalDeclaration, findings: Findings): void {
  const { call, span } = term;
  const name = named(callee.name);
  const given = call?.roles ?? [];
  const wanted = callee.takesRoles || given.length > 0 ? (callee.roles ?? []) : [];
  if (callee.locals)
    findings.add(error("wrong-kind", `${name} is a set of local types, and cannot be called`, span));
  else if (given.length !== wanted.length) {
    const hint = wanted.length > 0 ? `write \`do ${callee.name}(${wanted.join(", ")})\`` : undefined;
    findings.add(
      error(
        "arity",
        `${name} takes ${count(wanted.length, "role")}, but is given ${given.length}`,
        span,
        hint,
      ),
    );
  } else if (owner.takesRoles && given.length === 0) {
    const message = `${named(owner.name)} takes its roles as parameters, so it must give ${name} its roles`;
    findings.add(
      error("arity", message, span, `list them after the name of ${name}, and call it with \`do\``),
    );
  }
  const seen = new Set<string>();
  for (const role of given) {
    if (seen.has(role.name))
      findings.add(
        error("duplicate-role", `${named(role.name)} cannot play two roles of ${name}`, role.span),
      );
    seen.add(role.name);
  }
}

/** A type with parameters has no other roles. */
export function checkParameter(role: string, span: Span, owner: GlobalDeclaration, findings: Findings): void {
  const { takesRoles, roles, name } = owner;
  if (!takesRoles || !roles || roles.includes(role)) return;
  const hint = didYouMean(role, roles) ?? `add it to the roles after ${named(name)}`;
  findings.add(
    error("unknown-role", `the global type ${named(name)} has no role ${named(role)}`, span, hint),
  );
}

/** Each round of a call that comes back to its caller, and is followed by more, would leave more to do. */
export function checkTailCalls(
  owner: GlobalDeclaration,
  uses: readonly Use[],
  leadsBack: (callee: GlobalDeclaration) => boolean,
  findings: Findings,
): void {
  if (uses.length === 0) return;
  const inArms = termsInArms(owner.body);
  for (const { term, callee } of uses) {
    const isFollowed = term.call && (term.call.next.kind !== "end" || inArms.has(term));
    if (!isFollowed || !leadsBack(callee)) continue;
    const message = `this call of ${named(callee.name)} comes back to ${named(owner.name)}, so nothing may follow it`;
    findings.add(
      error(
        "non-tail-recursion",
        message,
        term.span,
        "move what follows into the branches that leave the loop",
      ),
    );
  }
}

function termsInArms(body: GlobalType): Set<GlobalType> {
  const inArms = new Set<GlobalType>();
  const pending = [body];
  for (let type = pending.pop(); type; type = pending.pop())
    for (const inner of subtypesOf(type)) {
      if (inArms.has(type) || (type.kind === "par" && inner !== type.next)) inArms.add(inner);
      pending.push(inner);
    }
  return inArms;
}
