// JSON as a tree that folds.
import {
  count,
  isObject,
  type Json,
  quote,
  stringifyJson,
  truncate,
  writeJson,
} from "../../support/index.js";
import type { Line } from "../text.js";
import { theme } from "../theme.js";
import { deferred, type Room, type Row, type Rows, textLimit } from "./pane.js";

/** Deeper levels, and longer lists, start folded. */
const OPEN = { levels: 3, items: 20 };
const STRING_LINES = 4;

interface Node {
  readonly name: string;
  readonly value: Json;
  readonly path: string;
  readonly level: number;
}

function entriesOf(value: Json): [string, Json][] {
  if (Array.isArray(value)) return value.map((item, index) => [String(index), item]);
  return isObject(value) ? (Object.entries(value) as [string, Json][]) : [];
}

function leafLine(value: Json, limit: number): Line {
  if (typeof value === "string") return [[quote(truncate(value, limit)), theme.text]];
  return [writeJson(value, limit)];
}

/** The members of each named value, with a lone object's own standing for it. */
export function jsonRows(roots: readonly (readonly [name: string, value: Json])[], room: Room): Rows {
  const makers: (() => Row)[] = [];
  const open: Node[] = roots
    .map(([name, value]) => ({ name, value, path: `json/${name}`, level: 0 }))
    .reverse();
  for (let next = open.pop(); next; next = open.pop()) {
    const { name, value, path, level } = next;
    const entries = entriesOf(value);
    const isOpen = room.look.folds.get(path) ?? (level < OPEN.levels && entries.length <= OPEN.items);
    const guides = "  ".repeat(level);
    const key: Line = [
      [name, theme.key],
      [": ", theme.dim],
    ];
    const copy = (): string => (typeof value === "string" ? value : stringifyJson(value, 2));
    if (entries.length === 0) {
      // A long string wraps, which a row with guides does not.
      const line = (): Line => [guides, "  ", ...key, ...leafLine(value, textLimit(room, STRING_LINES))];
      const isText = typeof value === "string" && guides.length < room.width / 3;
      makers.push(() =>
        isText
          ? { line: line(), copy, lines: STRING_LINES, indent: guides.length + 4 }
          : { line: line().slice(1), guides, copy },
      );
      continue;
    }
    const size = Array.isArray(value) ? count(entries.length, "item") : count(entries.length, "field");
    makers.push(() => ({
      line: [
        [isOpen ? "▾ " : "⊞ ", theme.notice],
        ...key,
        [isOpen ? "" : writeJson(value, room.width), theme.dim],
      ],
      asides: [size],
      guides,
      fold: { key: path, isOpen },
      copy,
    }));
    if (isOpen)
      for (const [member, item] of entries.reverse())
        open.push({ name: member, value: item, path: `${path}/${member}`, level: level + 1 });
  }
  return deferred(makers);
}

export function membersOf(value: Json): (readonly [string, Json])[] {
  const entries = entriesOf(value);
  return entries.length > 0 ? entries : [["value", value]];
}
