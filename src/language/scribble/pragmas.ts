import { type Diagnostic, didYouMean, type Span, textOf, warning } from "../../support/index.js";

/** nuScr's own. Most turn on a check that is always made here, or steer its code generators. */
const KNOWN = [
  "NestedProtocols",
  "RefinementTypes",
  "SenderValidateRefinements",
  "ReceiverValidateRefinements",
  "ValidateRefinementSatisfiability",
  "ValidateRefinementProgress",
  "GuardedUniqueness",
  "CheckDirectedChoice",
  "ShowPragmas",
  "PrintUsage",
] as const;

export type Pragma = (typeof KNOWN)[number];

/** The names in comments such as `(*# RefinementTypes, Other: value #*)`. */
export function readPragmas(comments: readonly Span[], diagnostics: Diagnostic[]): Set<Pragma> {
  const pragmas = new Set<Pragma>();
  for (const comment of comments)
    for (const { 1: name = "", index } of textOf(comment).matchAll(/(\w+)(?:\s*:\s*\w+)?/g)) {
      const known = KNOWN.find((pragma) => pragma === name);
      const span = { ...comment, start: comment.start + index, end: comment.start + index + name.length };
      const message = `the pragma "${name}" is not understood, and has no effect`;
      if (known) pragmas.add(known);
      else diagnostics.push(warning("unknown-pragma", message, span, didYouMean(name, KNOWN)));
    }
  return pragmas;
}
