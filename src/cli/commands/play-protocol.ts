// Playing a generated role against a program.
import { basename, extname } from "node:path";
import {
  type Coverage,
  castFor,
  cover,
  problemLine,
  saveRun,
  type TransitionCount,
} from "../../debugger/index.js";
import { rejectionWarnings } from "../../protocol/index.js";
import { count, grouped, UsageError } from "../../support/index.js";
import { EXIT, type ExitCode, type Invocation } from "../invocation.js";
import type { PLAY } from "../usage/play.js";

const SHOWN_EVENTS = 30;

export async function playProtocol(
  invocation: Invocation<typeof PLAY>,
  path: string,
  role: string,
): Promise<ExitCode> {
  const { flags, command, output } = invocation;
  if (command.length === 0)
    throw new UsageError(`give the program to play ${role} against after --, as in -- node server.js`);
  const cast = castFor(path, { ...flags, as: role, command });
  output.diagnostics(rejectionWarnings(cast.program.main));
  const task = cover(cast, flags);
  let doing = "";
  let step = task.next();
  for (; !step.done; step = task.next()) {
    if (typeof step.value === "string") doing = step.value;
    if (step.value instanceof Promise) await step.value;
    output.progress(() => doing);
  }
  const { runs, transitions, obstacle, failure } = step.value;
  const covered = transitions.filter(({ times }) => times > 0).length;
  const log = flags.log ?? `${basename(path, extname(path))}-failure.rmplog`;
  if (obstacle) output.note(`warning: a generated role could not go on: ${problemLine(obstacle)}`);
  const against = cast.opponents.map(({ name }) => name).join(" and ");
  const total = `${cast.role.name} against ${against}: ${count(runs, "run")}, ${covered} of ${count(transitions.length, "transition")} covered`;
  if (!flags.json) {
    for (const one of transitions) if (!flags.quiet || one.times === 0) output.line(transitionLine(one));
    for (const line of failure ? failureLines(failure) : []) output.line(line);
  }
  if (failure) saveRun(await failure.trial.open(), log);
  if (
    failure &&
    flags.against === undefined &&
    cast.opponents.length === 1 &&
    cast.program.main.roles.length > 2
  )
    output.note(
      `note: the program is taken for ${against} alone; if it stands for the roles behind that one too, add --against all`,
    );
  if (flags.json) {
    const names = { role: cast.role.name, against };
    output.json({
      ok: !failure,
      ...names,
      runs,
      covered,
      transitions,
      failure: failure ? failureJson(failure, log) : null,
    });
  } else output.line(`played ${total}: ${failure ? `failed; rmp-tui ${log} opens the run` : "ok"}`);
  return failure ? EXIT.fault : obstacle ? EXIT.noVerdict : EXIT.ok;
}

type Failure = NonNullable<Coverage["failure"]>;

function transitionLine({ op, peer, message, at, times }: TransitionCount): string {
  const action = op === "send" ? `send ${message} to ${peer}` : `receive ${message} from ${peer}`;
  return `${(times > 0 ? `${grouped(times)}×` : "never").padStart(6)}  ${action.padEnd(44)}  ${at}`;
}

function failureLines(failure: Failure): string[] {
  const { trial, events, isRepeatable } = failure;
  const steps = trial.steps();
  const shrunk = steps.length < events ? `, shrunk from ${grouped(events)}` : "";
  return [
    ...(trial.failure ? [problemLine(trial.failure)] : []),
    `after ${count(steps.length, "step")}${isRepeatable ? shrunk : ", though the same messages did not cause it again"}:`,
    ...(steps.length > SHOWN_EVENTS ? ["  …"] : []),
    ...steps.slice(-SHOWN_EVENTS).map((line) => `  ${line}`),
  ];
}

function failureJson(failure: Failure, log: string): object {
  const { kind, cause, message, at } = failure.trial.failure ?? {};
  const { events: shrunkFrom, isRepeatable: repeatable } = failure;
  return { kind, cause, message, at, steps: failure.trial.steps(), shrunkFrom, repeatable, log };
}
