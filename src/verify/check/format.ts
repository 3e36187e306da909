import { initial } from "../../engine/index.js";
import type { Module } from "../../language/index.js";
import type { Merge } from "../../protocol/index.js";
import {
  type Act,
  actorOf,
  type Counterexample,
  describeAct,
  describeRunEnding,
  generatedProgram,
  type Rejection,
  rulebookOf,
  rulebooksIn,
  toJson,
} from "../../protocol/index.js";
import { count, diagnosticJson, escapeControls, isError, placeOf } from "../../support/index.js";
import { DEFAULT_BOUND } from "../explore/explore.js";
import type { VerdictJson } from "../explore/format.js";
import { formatVerdict, numberedRun, verdictJson } from "../explore/format.js";
import { type FileCheck, outcomeOfFile, passes } from "./file.js";
import type { ProtocolCheck } from "./outcome.js";
import { replayCounterexample } from "./replay.js";

/** The verdict on the file and on each protocol. The diagnostics are printed apart. */
export function formatFileCheck(check: FileCheck): string[] {
  const { path, protocols, notCovered } = check;
  if (!passes(check) && protocols.length === 0) return [];
  const gaps = passes(check) ? notCovered.map((gap) => `  not covered: ${gap}`) : [];
  return [
    `${path}: ${outcomeOfFile(check)}`,
    ...protocols.flatMap(protocolLines),
    ...sliceLines(check),
    ...gaps,
  ];
}

function slicesIn({ module }: FileCheck): { name: string; file: string }[] {
  const rulebook = module && rulebookOf(module);
  return (rulebook ? rulebooksIn(rulebook) : []).flatMap(({ path, slices }) =>
    slices.map(({ declaration: { name } }) => ({ name, file: path })),
  );
}

function sliceLines(check: FileCheck): string[] {
  const slices = slicesIn(check);
  const own = slices.filter(({ file }) => file === check.module?.source.path);
  const imported =
    slices.length > own.length
      ? [`  ${count(slices.length - own.length, "imported slice")}: well formed`]
      : [];
  return [...own.map(({ name }) => `  ${name}: well formed (a slice)`), ...imported];
}

function protocolLines(check: ProtocolCheck): string[] {
  const { declaration, outcome, protocol, rejection, search } = check;
  if (protocol?.local) {
    const types = count(protocol.roles.length - protocol.local.untyped.length, "local type");
    const found = search
      ? formatVerdict(search)
      : ["well formed; not a full set, so its runs were not checked"];
    return [
      `  ${declaration.name}: ${outcome} (${types}, no global type)`,
      ...found.map((line) => `    ${line}`),
    ];
  }
  const detail =
    protocol && outcome === "accepted"
      ? `${count(protocol.roles.length, "role")}, ${protocol.merge} merge`
      : obstacle(check);
  const run = rejection?.run ? formatCounterexample(rejection.run) : [];
  return [`  ${declaration.name}: ${outcome} (${detail})`, ...run.map((line) => `    ${line}`)];
}

const GUARD_FAULTS = [
  "unbound-variable",
  "unknown-value",
  "guard-type",
  "unsatisfiable-guard",
  "no-move",
  "loop-variable",
];

function obstacle({ declaration, diagnostics, outcome, protocol, rejection }: ProtocolCheck): string {
  const has = (...codes: string[]): boolean => diagnostics.some(({ code }) => codes.includes(code));
  if (outcome === "undecided" && has("undecided-call")) return "a call was not settled";
  if (outcome === "undecided") return "its guards were not settled";
  if (has(...GUARD_FAULTS)) return "its guards are at fault";
  if (protocol && rejection) return "it is not implementable";
  if (has("rejected-callee")) return "it calls a rejected protocol";
  if (protocol && has("endless-call")) return "a call may never return";
  if (has("not-supported")) return "it uses what is not supported";
  if (has("too-large", "limit")) return "it is too large";
  return declaration.diagnostics.some(isError) ? "it is not well formed" : "it does not project";
}

function formatCounterexample(run: Counterexample): string[] {
  const { acts, loop, shortest } = run;
  const heading =
    acts.length === 0
      ? `from the start, a run ${describeRunEnding(run)}`
      : `${shortest ? "a shortest run" : "a run"} that ${describeRunEnding(run)}, in ${count(acts.length, "step")}:`;
  return [heading, ...numberedRun(acts.map(describeAct), loop.map(describeAct))].map(escapeControls);
}

/** What `check --json` prints for a file, and the library's `check` returns. */
export interface CheckResult {
  readonly file: string;
  readonly ok: boolean;
  readonly protocols: readonly {
    readonly name: string;
    readonly outcome: ProtocolCheck["outcome"];
    readonly merge: Merge | null;
    readonly exploration: VerdictJson | null;
    readonly rejection: object | null;
  }[];
  readonly diagnostics: readonly ReturnType<typeof diagnosticJson>[];
  readonly notCovered: readonly string[];
}

export function fileCheckJson(check: FileCheck): CheckResult {
  return {
    file: check.path,
    ok: passes(check),
    protocols: check.protocols.map((each) => ({
      name: each.declaration.name,
      outcome: each.outcome,
      merge: each.protocol && !each.protocol.local ? each.protocol.merge : null,
      exploration: check.module && explorationJson(check.module, each),
      rejection: each.rejection && rejectionJson(each.rejection),
    })),
    ...(check.module?.sliceFile && { slices: slicesIn(check) }),
    diagnostics: check.diagnostics.map(diagnosticJson),
    notCovered: check.notCovered,
  };
}

/** The bad run as `explore --json` would give it, in steps of the generated roles. */
function explorationJson(
  module: Module,
  { outcome, protocol, rejection, search }: ProtocolCheck,
): VerdictJson | null {
  if (search) return verdictJson(search);
  if (outcome !== "accepted" && !rejection) return null;
  // The conditions settle, with no search, what a search up to any bound would find.
  if (protocol?.merge === "automaton" && !protocol.local && !rejection)
    return verdictJson({ kind: "ok", bound: DEFAULT_BOUND, states: 0, allQueueSizes: true, notCovered: [] });
  if (!protocol || !rejection?.run) return null;
  const run = replayCounterexample(initial(generatedProgram(module, protocol)), rejection);
  const bound = longestQueue(rejection.run.acts);
  return run && verdictJson({ kind: "bad", run, bound, states: run.steps.length + 1 });
}

function longestQueue(acts: readonly Act[]): number {
  const lengths = new Map<Act["pair"], number>();
  let longest = 1;
  for (const { op, pair } of acts) {
    const length = (lengths.get(pair) ?? 0) + (op === "send" ? 1 : -1);
    lengths.set(pair, length);
    longest = Math.max(longest, length);
  }
  return longest;
}

function rejectionJson({ faults, run }: Rejection): object {
  return {
    faults: faults.map(({ role, condition, diagnostic: { message, span, related = [] } }) => ({
      role: role?.name ?? null,
      condition,
      message,
      at: placeOf(span),
      places: related.map((place) => ({ message: place.message, at: placeOf(place.span) })),
    })),
    run: run && {
      ending: run.ending,
      role: run.role.name,
      shortest: run.shortest,
      steps: run.acts.map(recordOf),
      loop: run.loop.map(recordOf),
    },
  };
}

/** In the form of a trace record. */
function recordOf(act: Act): object {
  const { op, pair, label, values } = act;
  const peer = (op === "send" ? pair.to : pair.from).name;
  return { role: actorOf(act).name, op, peer, label, ...(values && { values: values.map(toJson) }) };
}
