import { existsSync } from "node:fs";
import { basename, dirname, extname, join, relative, resolve, sep } from "node:path";
import { isStable, type Mode, monitorOf, offers, showValue, showWord, stepName } from "../engine/index.js";
import { logText, storeNewestFirst, typedValues } from "../history/index.js";
import { escapeControls, isUnchanged, readStart, replaceFile } from "../support/index.js";
import type { Debugger } from "./debugger.js";
import { checkReplaceable, isScriptName } from "./file-kinds.js";
import type { Result } from "./results.js";

const LINES_PER_CHUNK = 2000;
const EXPECTED_BINDINGS = 8;

/** Writes a script if the file is named like one, and otherwise the log. */
export function saveRun(run: Debugger, path: string): Result {
  checkReplaceable(run, path);
  if (isScriptName(path)) return { kind: "saved", script: path, log: saveScript(run, path) };
  replaceFile(path, logText(run.saved));
  return { kind: "saved", script: null, log: path };
}

/** Writes a script that reaches the present state and checks it. Returns the log saved with it, if it needs one. */
function saveScript(run: Debugger, path: string): string | null {
  const { program, recordings } = run.system;
  const { source, sources } = program.module;
  const file = relative(dirname(resolve(path)), resolve(source.path)).replaceAll(sep, "/");
  if (!recordings && sources.every(isUnchanged) && isLoadable(file)) {
    const picked =
      program.module.processes.length === 0 && program.module.globals[0]?.name !== program.main.name;
    const flags = [
      picked && `--protocol ${program.main.name}`,
      program.merge !== "automaton" && `--merge ${program.merge}`,
    ];
    replaceFile(path, scriptText(run, [["load", file, ...flags].filter(Boolean).join(" ")]));
    return null;
  }
  // The program is not on this disk as it ran, so the script takes it from a log.
  const log = companionOf(path);
  saveRun(run, log);
  replaceFile(path, scriptText(run, [`load ${basename(log)}`, "goto 0"]));
  return log;
}

/** Whether `load` would read the path back as it is. */
function isLoadable(path: string): boolean {
  return escapeControls(path) === path && !/^[\s"'“‘]|\s$|\s--(?:protocol|merge)/.test(path);
}

/** The log for a script: the one that it loads already, or else one that takes no other log's place. */
function companionOf(script: string): string {
  const old = readStart(script);
  const stem = basename(script, extname(script));
  for (let number = 1; ; number++) {
    const log = join(
      dirname(script),
      `${isLoadable(stem) ? stem : "run"}${number > 1 ? `-${number}` : ""}.rmplog`,
    );
    if (!existsSync(log) || old.startsWith(`load ${basename(log)}\ngoto 0\n`)) return log;
  }
}

function* scriptText(run: Debugger, opening: readonly string[]): Generator<string> {
  const { timeline, settings } = run;
  const marks = new Map<number, string[]>();
  for (const { event } of timeline.marks.values()) marks.set(event, timeline.marksAt(event));
  let mode: Mode = settings.mode;
  let lines = [...opening, `mode ${mode}`];
  for (let event = 0; event <= timeline.event; event++) {
    if (event > 0) {
      const step = timeline.branch.stepAt(event);
      if (!offers(mode, step.rule)) {
        mode = mode === "atomic" ? "decoupled" : "atomic";
        lines.push(`mode ${mode}`);
      }
      lines.push(`do ${stepName(step)}${step.values?.length ? ` (${typedValues(step)})` : ""}`);
    }
    for (const name of marks.get(event) ?? []) lines.push(`mark ${name}`);
    if (lines.length < LINES_PER_CHUNK) continue;
    yield `${lines.join("\n")}\n`;
    lines = [];
  }
  if (mode !== settings.mode) lines.push(`mode ${settings.mode}`);
  if (settings.queues !== "single") lines.push(`queues ${settings.queues}`);
  // Last, as the steps may have been taken under another one.
  if (settings.discipline !== "causal") lines.push(`discipline ${settings.discipline}`);
  if (settings.seed !== 0) lines.push(`seed ${settings.seed}`);
  yield `${[...lines, "", ...expectations(run)].join("\n")}\n`;
}

function* expectations({ configuration, system, hasLiveRoles, outcome }: Debugger): Generator<string> {
  yield `expect status ${outcome.status}`;
  yield `expect ${isStable(configuration) ? "stable" : "unstable"}`;
  yield `expect history ${configuration.received}`;
  yield `expect pending ${configuration.pending}`;
  // Live code may send other values next time.
  if (hasLiveRoles) return;
  for (const site of configuration.sessions.flatMap(({ sites }) => sites)) {
    const owner = system.requests.length > 1 ? site.name : site.role.name;
    const seen = new Set<string>();
    let looked = 0;
    for (const { name, value, action } of storeNewestFirst(monitorOf(configuration, site))) {
      if (!action || ++looked > EXPECTED_BINDINGS) break;
      if (typeof value !== "object" && !seen.has(name) && String(value).length < 200)
        yield `expect store ${showWord(owner)} ${showWord(name)} ${showValue(value)}`;
      seen.add(name);
    }
  }
}
