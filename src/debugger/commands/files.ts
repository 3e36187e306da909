import { existsSync, readdirSync } from "node:fs";
import { recordingOf } from "../../history/index.js";
import { MERGES } from "../../protocol/index.js";
import { findExample } from "../examples.js";
import { kindOf } from "../file-kinds.js";
import { openLog, openProgram } from "../open.js";
import { reload } from "../reload.js";
import { saveRun } from "../save.js";
import type { OpenOptions, Shell } from "../shell.js";
import { CommandError, type Task } from "../task.js";
import { openTraffic, restarted } from "../traffic.js";
import { type Command, noArguments, oneOf, pathArgument } from "./command.js";

function* load(shell: Shell, text: string): Task {
  let options: OpenOptions = shell.options;
  const rest = text.replace(
    /\s+--(protocol|merge|session|map)[\s=]+(\S+)/g,
    (_, flag: string, value: string) => {
      options = {
        ...options,
        ...(flag === "merge"
          ? { merge: oneOf(value, MERGES, "the merge") }
          : { [flag]: flag === "map" && !value.includes("=") ? shell.resolve(value) : value }),
      };
      return "";
    },
  );
  const name = pathArgument(rest, "load");
  const example = existsSync(shell.resolve(name)) ? undefined : findExample(name);
  if (example)
    shell.report({
      kind: "warning",
      message: `there is no ${shell.resolve(name)}, so this is the bundled example`,
    });
  const path = example ?? shell.resolve(name);
  const kind = kindOf(path);
  if (kind === "script") throw new CommandError("load takes a program or a log, not another script");
  if (kind === "log") openLog(shell, path);
  else if (kind === "traffic" || options.map !== shell.options.map)
    yield* openTraffic(shell, [path], options);
  else openProgram(shell, path, options);
}

function save(shell: Shell, text: string): void {
  shell.report(saveRun(shell.run, shell.resolve(pathArgument(text, "save"))));
}

function* reloadSource(shell: Shell, text: string): Task {
  noArguments("reload", text);
  const start = recordingOf(shell.run.system) && (yield* restarted(shell.run, shell.options));
  const { run, divergence, shortened } = yield* reload(shell.run, start);
  shell.open(run);
  shell.report({ kind: "reloaded", events: run.timeline.branch.length, divergence, shortened });
}

function filesIn({ folder }: Shell, pattern: RegExp): string[] {
  try {
    return readdirSync(folder).filter((name) => pattern.test(name));
  } catch {
    return [];
  }
}

export const fileCommands: Command[] = [
  {
    name: "load",
    forms: [
      ["load FILE", "opens a program, a log or traffic; --protocol, --merge, --session or --map may follow"],
    ],
    execute: load,
    completions: (shell) => filesIn(shell, /\.(?:mpst|scr|nuscr|global|rmplog|jsonl|json|log)$/i),
  },
  {
    name: "save",
    forms: [
      ["save FILE", "writes the log, or for a .rmp file a script that reaches this state and checks it"],
    ],
    execute: save,
    completions: (shell) => filesIn(shell, /\.rmp(?:log)?$/i),
  },
  {
    name: "reload",
    forms: [["reload", "reads the source again, and replays the run as far as it still applies"]],
    execute: reloadSource,
  },
];
