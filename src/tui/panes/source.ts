// The source with each thread's line: the program's, or that of live code or of a trace.

import { basename } from "node:path";
import type { Debugger } from "../../debugger/index.js";
import { type Answer, allThreads, answerOf, type System, type Thread } from "../../engine/index.js";
import {
  count,
  isFile,
  lineCount,
  lineOf,
  lineSpan,
  readSource,
  type Source,
  type Span,
  textOf,
} from "../../support/index.js";
import { filePlace } from "../places.js";
import type { Line, Piece } from "../text.js";
import { theme } from "../theme.js";
import { type Content, joined, type Room, type Row, type Rows, type Scene, textLimit } from "./pane.js";
import { rolePiece } from "./pieces.js";

const filesBySystem = new WeakMap<System, Map<string, Source | null>>();

export function fileOnDisk(system: System, path: string): Source | null {
  const files = filesBySystem.get(system) ?? new Map<string, Source | null>();
  filesBySystem.set(system, files);
  if (!files.has(path))
    try {
      files.set(path, isFile(path) ? readSource(path) : null);
    } catch {
      files.set(path, null);
    }
  return files.get(path) ?? null;
}

/**
 * Null where the file is not at hand, as for a trace from a pipe. A log may be opened without the code that it ran,
 * so a file counts only if the line still reads the same.
 */
function spanOf(system: System, { at = "", text = "" }: Answer): Span | null {
  const place = filePlace(at);
  const source = place && fileOnDisk(system, place.path);
  if (!source) return null;
  const span = lineSpan(source, place.line);
  const found = textOf(span).trimStart();
  return found.startsWith(text.trim().slice(0, 40)) ? { ...span, start: span.end - found.length } : null;
}

interface Place {
  readonly thread: Thread;
  readonly answer: Answer | null;
  readonly span: Span | null;
  readonly name: Piece;
}

const ENDINGS: Partial<Record<Answer["op"], string>> = { return: " returned", silent: "'s last record" };

function threadPlace(run: Debugger, thread: Thread): Place {
  const { code, last, location } = thread;
  const own = answerOf(code);
  const answer = own?.op === "silent" && last ? answerOf(last.code) : own;
  const ending = own && answer?.at ? (ENDINGS[own.op] ?? "") : "";
  const name = rolePiece(run, location.site.role, ` ←${location.name}${ending}`);
  return { thread, answer, span: answer?.at ? spanOf(run.system, answer) : code.span, name };
}

/** Threads may be in several files, which then follow each other under their names. */
export function sourcePane(scene: Scene, room: Room): Content {
  const { run, move, outcome } = scene;
  const places = allThreads(run.configuration).map((thread) => threadPlace(run, thread));
  const leader = outcome.problems[0]?.location ?? move?.step.partner ?? move?.step.actor;
  const led = places.find(({ thread }) => thread.location === leader);
  const sources = [...new Set(places.flatMap(({ span }) => span?.source ?? []))];
  if (sources.length === 0) sources.push(run.system.program.module.source);
  const fileless = places.filter(({ span }) => !span);
  const parts: Rows[] = [fileless.map((place) => keptLineRow(place, place === led))];
  let follow = Math.max(0, fileless.indexOf(led as Place));
  for (const source of sources) {
    if (sources.length > 1 || fileless.length > 0)
      parts.push([{ line: [[`── ${basename(source.path)}`, theme.strong] as const] }]);
    if (source === led?.span?.source) follow = joined(parts).length + lineOf(led.span) - 1;
    const own = places.filter(({ span }) => span?.source === source);
    parts.push(fileRows(scene, room, source, own, led));
  }
  const name = sources.length > 1 ? count(sources.length, "file") : basename((sources[0] as Source).path);
  return { title: "Source", note: [[name, theme.dim]], rows: joined(parts), follow };
}

/** The one line that the run itself has kept of a file. */
function keptLineRow({ thread, answer, name }: Place, changed: boolean): Row {
  const place: Piece = [`${basename(answer?.at ?? "")} `, theme.dim];
  const line: Line = [place, ["▸", theme.cursor], [answer?.text?.trim() ?? "", theme.place], name];
  return { line, changed, action: thread.last, lines: 3, indent: 4 };
}

function fileRows({ run }: Scene, room: Room, source: Source, places: readonly Place[], led?: Place): Rows {
  const length = lineCount(source) - (source.text.endsWith("\n") ? 1 : 0);
  const digits = String(length).length;
  const breaks = new Set(run.breakpoints.list.map(({ text }) => text));
  const text = (start: number, end: number): string =>
    source.text.slice(start, Math.min(end, start + textLimit(room, 3))).replaceAll("\t", "  ");
  const at = (index: number): Row => {
    const whole = lineSpan(source, index + 1);
    const here = places
      .filter((place): place is Place & { span: Span } => place.span !== null)
      .filter(({ span }) => span.start >= whole.start && span.start <= whole.end)
      .sort((a, b) => a.span.start - b.span.start);
    const file = source === run.system.program.module.source ? "" : `${basename(source.path)}:`;
    const breakpoint = `line ${file}${index + 1}`;
    const isComment = /^\s*(?:\/\/|#)/.test(text(whole.start, whole.end));
    const starts = [...new Set(here.map(({ span }) => span.start))];
    const marked = starts.flatMap((start, at): Line => {
      const next = starts[at + 1] ?? whole.end;
      const end = Math.min(next, here.find(({ span }) => span.start === start)?.span.end ?? next);
      // Each name stands at its own place; only the last can wait for the end of the line.
      const names = here.filter(({ span }) => span.start === start).map(({ name }) => name);
      const rest: Line =
        at === starts.length - 1 ? [text(end, next), ...names] : [...names, " ", text(end, next)];
      return [["▸", theme.cursor], [text(start, end), theme.place], ...rest];
    });
    return {
      line: [
        [`${String(index + 1).padStart(digits)}`, theme.dim],
        [breaks.has(breakpoint) ? "●" : " ", theme.bad],
        [text(whole.start, starts[0] ?? whole.end), isComment ? theme.dim : undefined],
        ...marked,
      ],
      at: `${source.path}:${index + 1}`,
      copy: () => textOf(whole),
      changed: here.some((place) => place === led),
      action: here[0]?.thread.last,
      breakpoint,
      lines: here.length > 0 ? 3 : 1,
      indent: digits + 3,
    };
  };
  return { length, at };
}
