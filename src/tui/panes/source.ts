// The source with each thread's line: the program's, or that of live code or of a trace.
import { statSync } from "node:fs";
import { basename } from "node:path";
import { allThreads } from "../../engine/actions.js";
import { answerOf } from "../../engine/code/code.js";
import type { Thread } from "../../engine/configuration.js";
import type { System } from "../../engine/system.js";
import { readSource } from "../../syntax/decode.js";
import { lineCount, lineOf, lineSpan, type Source, type Span, textOf } from "../../syntax/source.js";
import type { Line } from "../text.js";
import { theme } from "../theme.js";
import { type Content, type Room, type Row, type Scene, textLimit } from "./pane.js";
import { rolePiece } from "./pieces.js";

const filesBySystem = new WeakMap<System, Map<string, Source | null>>();

function fileOnDisk(system: System, path: string): Source | null {
  const files = filesBySystem.get(system) ?? new Map<string, Source | null>();
  filesBySystem.set(system, files);
  if (!files.has(path))
    try {
      files.set(path, statSync(path).isFile() ? readSource(path) : null);
    } catch {
      files.set(path, null);
    }
  return files.get(path) ?? null;
}

/** A log may be opened without the code that it ran, so a file counts only if the line still reads the same. */
function spanOf(system: System, { code }: Thread): Span {
  const answer = answerOf(code);
  const [, path, line] = /^(.*?):(\d+)(?::\d+)?$/.exec(answer?.at ?? "") ?? [];
  const source = path ? fileOnDisk(system, path) : null;
  const span = source && lineSpan(source, Number(line));
  return span &&
    textOf(span)
      .trim()
      .startsWith(answer?.text?.trim().slice(0, 40) ?? "")
    ? span
    : code.span;
}

export function sourcePane({ run, move, outcome }: Scene, room: Room): Content {
  const { configuration, system } = run;
  const places = allThreads(configuration).map((thread) => ({ thread, span: spanOf(system, thread) }));
  const leader = outcome.problems[0]?.location ?? move?.step.partner ?? move?.step.actor;
  const led = places.find(({ thread }) => thread.location === leader)?.span;
  const source = led?.source ?? system.program.module.source;
  const digits = String(lineCount(source)).length;
  const breaks = new Set(run.breakpoints.list.map(({ text }) => text));
  const at = (index: number): Row => {
    const whole = lineSpan(source, index + 1);
    const here = places.filter(
      ({ span }) => span.source === source && span.start >= whole.start && span.start <= whole.end,
    );
    const place =
      source === system.program.module.source ? `${index + 1}` : `${basename(source.path)}:${index + 1}`;
    const text = (start: number, end: number): string =>
      source.text.slice(start, Math.min(end, start + textLimit(room, 3))).replaceAll("\t", "  ");
    const { start, end } = here[0]?.span ?? { start: whole.end, end: whole.end };
    const names = here.flatMap(
      ({ thread: { location } }): Line => [rolePiece(run, location.site.role, ` ←${location.name}`)],
    );
    const isComment = /^\s*(?:\/\/|#)/.test(text(whole.start, whole.end));
    return {
      line: [
        [`${String(index + 1).padStart(digits)}`, theme.dim],
        [breaks.has(`line ${place}`) ? "●" : " ", theme.bad],
        [text(whole.start, start), isComment ? theme.dim : undefined],
        [here.length > 0 ? "▸" : "", theme.cursor],
        [text(start, Math.min(end, whole.end)), theme.place],
        text(Math.min(end, whole.end), whole.end),
        ...names,
      ],
      changed: here.some(({ thread }) => thread.location === leader),
      action: here[0]?.thread.last,
      breakpoint: `line ${place}`,
      lines: here.length > 0 ? 3 : 1,
      indent: digits + 3,
    };
  };
  const note: Line = [[basename(source.path), theme.dim]];
  return {
    title: "Source",
    note,
    rows: { length: lineCount(source), at },
    follow: led ? lineOf(led) - 1 : 0,
  };
}
