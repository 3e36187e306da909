import { initial } from "../../engine/index.js";
import type { GlobalDeclaration, Module } from "../../language/index.js";
import {
  declarationNamed,
  type Merge,
  type Program,
  type Protocol,
  projectProtocol,
} from "../../protocol/index.js";
import { type Diagnostic, error, InputError, isError } from "../../support/index.js";
import { DEFAULT_BOUND, type ExploreOptions, explore } from "./explore.js";
import type { Working } from "./search.js";
import type { Verdict } from "./verdict.js";

/** Where only the bound stands in the way of a verdict, it is doubled up to this. */
const LARGEST_BOUND = 8;

export interface CheckOptions extends Pick<ExploreOptions, "bound" | "maxStates"> {
  /** The strongest merge allowed. */
  readonly merge?: Merge;
  /** Check just this one. */
  readonly protocol?: string;
}

export interface ProtocolCheck {
  readonly declaration: GlobalDeclaration;
  /** `undecided` when it projects, but its exploration reached no verdict. */
  readonly outcome: "accepted" | "rejected" | "undecided";
  /** Null if it does not project. Its `merge` is the weakest that suffices. */
  readonly protocol: Protocol | null;
  /** Its warnings, and the errors that keep it from projecting. */
  readonly diagnostics: readonly Diagnostic[];
  /** Of its generated roles, where only `automaton` projects it. */
  readonly verdict: Verdict | null;
}

/** Checks the file's own protocols, and the imported ones that its processes play. Processes are not run. */
export function* checkProtocols(module: Module, options: CheckOptions = {}): Working<ProtocolCheck[]> {
  const played = new Set(module.processes.map(({ protocol }) => protocol.name));
  const onlyImports = module.globals.length === 0 && played.size === 0;
  const declarations =
    options.protocol === undefined
      ? [...module.globals, ...module.importedGlobals.filter(({ name }) => onlyImports || played.has(name))]
      : [declarationNamed(module, options.protocol)];
  const checks: ProtocolCheck[] = [];
  for (const declaration of declarations) {
    const check = yield* checkProtocol(module, declaration, options);
    checks.push(check.outcome === "accepted" ? yield* checkUnreachable(module, check, options) : check);
  }
  return checks;
}

/** What follows an endless loop of other roles never runs here. Scribble runs it beside the loop, so it must be safe. */
function* checkUnreachable(
  module: Module,
  whole: ProtocolCheck,
  options: CheckOptions,
): Working<ProtocolCheck> {
  for (const body of whole.declaration.unreachable ?? []) {
    const part = { ...whole.declaration, body, unreachable: [] };
    const { outcome, verdict } = yield* checkProtocol(module, part, { ...options, merge: "automaton" });
    if (outcome !== "rejected") continue;
    const message = "this follows an endless loop, and is not safe on its own; the run shown starts here";
    const diagnostics = [error("unsafe-unreachable", message, body.span), ...whole.diagnostics];
    return { ...whole, outcome, verdict, diagnostics };
  }
  return whole;
}

function* checkProtocol(
  module: Module,
  declaration: GlobalDeclaration,
  { merge = "automaton", bound, maxStates }: CheckOptions,
): Working<ProtocolCheck> {
  const diagnostics = declaration.diagnostics.filter((diagnostic) => !isError(diagnostic));
  let protocol: Protocol;
  try {
    protocol = projectProtocol(declaration, merge);
  } catch (failure) {
    if (!(failure instanceof InputError)) throw failure;
    const all = [...failure.diagnostics, ...diagnostics];
    return { declaration, outcome: "rejected", protocol: null, diagnostics: all, verdict: null };
  }
  diagnostics.push(...protocol.warnings);
  if (protocol.merge !== "automaton")
    return { declaration, outcome: "accepted", protocol, diagnostics, verdict: null };

  const protocols = new Map([[protocol.name, protocol]]);
  const program: Program = {
    module: { ...module, processes: [] },
    protocols,
    main: protocol,
    merge,
    warnings: [],
  };
  const start = initial(program);
  let verdict = yield* explore(start, { bound: bound ?? DEFAULT_BOUND, maxStates });
  while (verdict.kind === "blocked" && bound === undefined && verdict.bound < LARGEST_BOUND)
    verdict = yield* explore(start, { bound: 2 * verdict.bound, maxStates });
  const outcome = verdict.kind === "ok" ? "accepted" : verdict.kind === "bad" ? "rejected" : "undecided";
  return { declaration, outcome, protocol, diagnostics, verdict };
}
