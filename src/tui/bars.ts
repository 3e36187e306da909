// The lines around the panes: header, problems, watches and message.

import { basename } from "node:path";
import { globalLine } from "../debugger/index.js";
import { isStable } from "../engine/index.js";
import { problemWithValues, type Recording, recordingOf } from "../history/index.js";
import { count } from "../support/index.js";
import { keyFor } from "./bindings.js";
import type { Scene } from "./panes/pane.js";
import { moveRow } from "./panes/pieces.js";
import type { Prompt } from "./prompt.js";
import type { Line, Piece, Typesetter } from "./text.js";
import { theme } from "./theme.js";
import { type View, warningsOf } from "./view.js";

const WATCH_LINES = 3;

function verdictOf({ findings, protocol }: Recording): Piece {
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const explains = `: ${keyFor("selected why")} explains`;
  if (errors > 0) return [`  ✗ ${count(errors, "fault")}${explains}`, theme.bad];
  if (findings.length > 0) return [`  ! ${count(findings.length, "warning")}${explains}`, theme.notice];
  return protocol === null
    ? ["  not checked", theme.dim]
    : [`  ✓ keeps to ${basename(protocol)}`, theme.good];
}

function statusOf({ run, outcome: { status } }: Scene): Piece {
  const recording = recordingOf(run.system);
  if (recording) return verdictOf(recording);
  return [`  ${status}`, status === "done" ? theme.good : status === "running" ? undefined : theme.bad];
}

function warningOf({ run }: Scene): Piece {
  if (run.system.program.main.rejection)
    return [`  ✗ protocol rejected: ${keyFor("warnings")} explains`, theme.bad];
  const warnings = warningsOf(run).length;
  return [warnings > 0 ? `  ${keyFor("warnings")} ${count(warnings, "warning")}` : "", theme.notice];
}

export function headerLine(scene: Scene, view: View, typesetter: Typesetter, width: number): string {
  const { timeline, settings, configuration, system } = scene.run;
  const isPast = timeline.event < timeline.branch.length;
  const isRecording = recordingOf(system) !== undefined;
  const hasProblem = scene.outcome.problems.length > 0;
  /** With the rank at which each is dropped as the header narrows: the highest first. */
  const parts: (readonly [Piece, number])[] = [
    [isRecording && settings.mode === "atomic" ? "" : `  ${settings.mode}`, 1],
    [[settings.discipline === "causal" ? "" : `  ${settings.discipline}`, theme.notice], 0],
    [timeline.branch.root.played ? `  played: branch ${timeline.branch.id}` : "", 2],
    [[`  event ${timeline.event}/${timeline.branch.length}`, isPast ? theme.cursor : undefined], 0],
    [statusOf(scene), 0],
    [[hasProblem ? `: ${keyFor("selected why")} explains` : "", theme.bad], 2],
    [[isRecording ? "" : ` · ${isStable(configuration) ? "stable" : "unstable"}`, theme.dim], 3],
    [[view.sourceChanged ? `  source changed: ${keyFor("reload")}` : "", theme.notice], 0],
    [warningOf(scene), 0],
    [[isPast && !isRecording ? "  in the past: a step starts a branch" : "", theme.dim], 4],
  ];
  const name = basename(system.program.module.source.path);
  const help = ` ${keyFor("help")} help `;
  const upTo = (rank: number): Line => parts.flatMap(([piece, own]) => (own <= rank ? [piece] : []));
  const roomWith = (rank: number): number => width - typesetter.widthOf([...upTo(rank), help]) - 2;
  const rank = [4, 3, 2, 1].find((one) => roomWith(one) >= Math.min(24, typesetter.widthOf([name]))) ?? 0;
  const left: Line = [
    [` ${typesetter.shortened(name, Math.max(12, roomWith(rank)))}`, theme.strong],
    ...upTo(rank),
  ];
  if (typesetter.widthOf(left) + help.length > width) return typesetter.fit(left, width);
  return typesetter.fit(left, width - help.length) + theme.dim(help);
}

export function problemLines(
  { run, outcome: { problems } }: Scene,
  typesetter: Typesetter,
  width: number,
  most: number,
): string[] {
  const lines = problems.slice(0, most).flatMap((problem) => {
    const { kind, at } = problem;
    const message = problemWithValues(run.configuration, problem);
    const line: Line = [[` ✗ ${kind}`, theme.bad], [` ${basename(at)} `, theme.dim], message];
    return typesetter.wrap(line, width, most, 3);
  });
  return lines.slice(0, most);
}

export function watchLines({ watches }: Scene, typesetter: Typesetter, width: number): string[] {
  const limit = Math.max(12, Math.floor((WATCH_LINES * width) / (2 * watches.length)));
  const line = watches.flatMap(({ expression, value, text, isChanged }): Line => {
    const style = isChanged ? theme.cursor : undefined;
    const shown: Piece =
      value === undefined ? ["(no value)", theme.dim] : [typesetter.shortened(text, limit), style];
    return ["  ", [`${isChanged ? "▸" : ""}${expression}`, style], [" = ", theme.dim], shown];
  });
  return line.length > 0 ? typesetter.wrap([[" watch", theme.dim], ...line], width, WATCH_LINES, 8) : [];
}

export function statusLine(
  { run, move, steps }: Scene,
  { progress, shownMessage: message, look }: View,
  prompt: Prompt,
): Line {
  if (prompt.candidates.length > 0) {
    const shared = (prompt.text ?? "").indexOf(" ") + 1;
    // The list moves along with tab, so that the present candidate and those after it are in view.
    const first = Math.max(0, prompt.candidates.indexOf(prompt.text ?? "") - 1);
    return prompt.candidates
      .slice(first, first + 40)
      .map((one) => [`  ${one.slice(shared)}`, one === prompt.text ? theme.cursor : theme.dim]);
  }
  if (progress !== null) return [[` ${progress}`, theme.notice]];
  if (message) {
    const { tone, text } = message;
    return [
      tone === "error"
        ? [` ✗ ${text}`, theme.bad]
        : [` ${text}`, tone === "notice" ? theme.notice : undefined],
    ];
  }
  if (!move) return steps.length === 0 ? [] : [[` Press ${keyFor("step")} to start.`, theme.dim]];
  const { line, asides = [] } = moveRow(run, move, look.notation, 40);
  const aside = look.notation ? globalLine(move) : recordingOf(run.system) ? "" : asides.at(-1);
  return [" ", ...line, [`  ${aside}`, theme.dim]];
}
