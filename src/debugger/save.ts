import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, extname, relative, resolve } from "node:path";
import { isStable, type Mode, monitorOf, offers, showValue, stepName } from "../engine/index.js";
import { logText, outcomeOf, storeNewestFirst, typedValues } from "../history/index.js";
import { InputError, isFile, readSource, replaceFile, type Source, UsageError } from "../support/index.js";
import type { Debugger } from "./debugger.js";
import { CommandError } from "./task.js";

const SOURCE_EXTENSIONS = /^\.(?:mpst|scr|nuscr|global|[cm]?[jt]s)$/i;
const LINES_PER_CHUNK = 2000;
const EXPECTED_BINDINGS = 8;

export function saveLog(run: Debugger, path: string): void {
  if (SOURCE_EXTENSIONS.test(extname(path)))
    throw new CommandError(
      `${path} is named like a source file; call a log NAME.rmplog, or a script NAME.rmp`,
    );
  replaceFile(path, logText(run.saved));
}

/** Whether the file on disk still reads as it did. */
function isUnchanged(source: Source): boolean {
  try {
    return isFile(source.path) && readSource(source.path).text === source.text;
  } catch (error) {
    if (error instanceof UsageError || error instanceof InputError) return false;
    throw error;
  }
}

/** Writes a script that reaches the present state and checks it. Returns the log saved with it, if it needs one. */
export function saveScript(run: Debugger, path: string): string | null {
  const { program, recordings } = run.system;
  const { source, sources } = program.module;
  if (!recordings && sources.every(isUnchanged)) {
    const file = relative(dirname(resolve(path)), resolve(source.path)).replaceAll("\\", "/");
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
  saveLog(run, log);
  replaceFile(path, scriptText(run, [`load ${basename(log)}`, "goto 0"]));
  return log;
}

/** The log for a script: the one that it loads already, or else one that takes no other log's place. */
function companionOf(script: string): string {
  const old = isFile(script) ? readFileSync(script, "utf8") : "";
  for (let number = 1; ; number++) {
    const log = `${script.slice(0, -extname(script).length)}${number > 1 ? `-${number}` : ""}.rmplog`;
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
  if (settings.seed !== 0) lines.push(`seed ${settings.seed}`);
  yield `${[...lines, "", ...expectations(run)].join("\n")}\n`;
}

function* expectations({ configuration, system, hasLiveRoles }: Debugger): Generator<string> {
  yield `expect status ${outcomeOf(configuration).status}`;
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
        yield `expect store ${owner} ${name} ${showValue(value)}`;
      seen.add(name);
    }
  }
}
