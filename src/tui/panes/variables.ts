// A thread's variables, newest first.
import { type Binding, sameValues, showValue, type Thread, type Value } from "../../engine/index.js";
import { variablesOf } from "../../history/index.js";
import type { Line } from "../text.js";
import { theme } from "../theme.js";
import { firstOf, type Room, type Row, type Scene, textLimit } from "./pane.js";

const LISTED = { plain: 24, zoomed: 2000 };
const MARGIN = "  ";

interface Variable {
  readonly name: string;
  readonly value: Value;
  readonly isChanged: boolean;
}

/** An inner variable hides an outer one of its name. The endpoint never changes, and is left out. */
function visibleIn(thread: Pick<Thread, "code" | "environment">, most: number): Map<string, Value> {
  const visible = new Map<string, Value>();
  for (const [name, { value }] of firstOf<[string, Binding]>(variablesOf(thread), most))
    if (!visible.has(name) && !(typeof value === "object" && value.kind === "endpoint"))
      visible.set(name, value as Value);
  return visible;
}

function variablesIn({ move }: Scene, thread: Thread, before: Thread | undefined, most: number): Variable[] {
  const earlier =
    move && before !== thread ? (before ? visibleIn(before, most) : new Map<string, Value>()) : null;
  return Array.from(visibleIn(thread, most), ([name, value]) => {
    const old = earlier?.get(name);
    return { name, value, isChanged: earlier !== null && (old === undefined || !sameValues([old], [value])) };
  });
}

function variableLine({ name, value, isChanged }: Variable, limit: number): Line {
  const style = isChanged ? theme.cursor : undefined;
  return [
    [`${isChanged ? "▸" : ""}${name}`, style],
    ["=", theme.dim],
    [showValue(value, limit), style],
  ];
}

/** All in one row, or with the focus here a row for each, to select. */
export function variableRows(
  scene: Scene,
  room: Room,
  thread: Thread,
  before: Thread | undefined,
  lines: () => number,
): (() => Row)[] {
  const variables = variablesIn(scene, thread, before, room.zoomed ? LISTED.zoomed : LISTED.plain);
  if (room.focused)
    return variables.map((variable) => () => ({
      line: [MARGIN, ...variableLine(variable, textLimit(room))],
      target: `var ${thread.location.name} ${variable.name}`,
      copy: () => showValue(variable.value),
      indent: 4,
    }));
  const limit = variables.length > 1 ? Math.floor(room.width / 2) : room.width;
  const row = (): Row => ({
    line: [
      MARGIN,
      ...variables.flatMap((variable, at) => [at > 0 ? " " : "", ...variableLine(variable, limit)]),
    ],
    lines: lines(),
    indent: MARGIN.length,
  });
  return variables.length > 0 ? [row] : [];
}
