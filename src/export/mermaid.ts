import type { Configuration } from "../engine/index.js";
import { type Chart, type ChartMessage, chartOf, hasSeveralSessions, remarksOf } from "./chart.js";

/** Mermaid's defaults refuse more than 500 edges or 50,000 characters. */
const MOST_ACTIONS = 400;
const LONGEST_TEXT = 49_000;

export function mermaidOf(configuration: Configuration, title?: string): string {
  for (let limit = MOST_ACTIONS; ; limit >>= 1) {
    const text = `${[...linesOf(chartOf(configuration, limit, title))].join("\n  ")}\n`;
    if (text.length <= LONGEST_TEXT || limit === 0) return text;
  }
}

/**
 * Everything but a known harmless set becomes an entity. Mermaid rewrites its source before parsing it: it drops the
 * `;` of an entity after `style…:` or `classDef…:`, obeys a leading `wrap:`, and marks entities with `ﬂ°` and `¶ß`.
 */
function escaped(text: string): string {
  return text.replace(
    /[^\p{L}\p{N}\p{M} .,()!?+\-/'"_=*:{}…◆@]|ﬂ|(?<=wrap):|(?<=styl)e|(?<=classDe)f/gu,
    (character) => `#${character.codePointAt(0)};`,
  );
}

function* linesOf(chart: Chart): Generator<string> {
  const { lanes, rows } = chart;
  yield "sequenceDiagram";
  yield `title ${escaped(chart.title)}`;
  // Names are only ever aliases, so a role may be called `end`.
  for (const [index, { role, process, session }] of lanes.entries()) {
    const name = process === role ? role : `${role} (${process})`;
    yield `participant p${index} as ${escaped(name)}${hasSeveralSessions(chart) ? `<br/>${escaped(session)}` : ""}`;
  }
  const across = `Note over p0${lanes.length > 1 ? `,p${lanes.length - 1}` : ""}`;
  for (const omission of chart.omissions) yield `${across}: ${omission}`;
  // Mermaid's arrows are level, so a later receipt is a note with the number of its arrow.
  const numbers = new Map<ChartMessage, number>();
  for (const row of rows) {
    if (row.kind === "note") {
      if (row.isProblem) yield "rect rgba(220, 38, 38, 0.3)";
      yield `Note over p${row.lane}: ${row.lines.map(escaped).join("<br/>")}`;
      if (row.isProblem) yield "end";
      continue;
    }
    const { kind, message } = row;
    const remarks = remarksOf(kind, message);
    const text = `${escaped(message.label)}${remarks && ` [${escaped(remarks)}]`}`;
    const arrow = (shape: string): string => `p${message.from.lane}${shape}p${message.to.lane}`;
    if (kind === "exchange") yield `${arrow("->>")}: ${text}`;
    else if (kind === "receipt")
      yield `Note over p${message.to.lane}: receives [${numbers.get(message)}] ${text}`;
    else if (message.inFlight) yield `${arrow("--)")}: ${text}`;
    else {
      numbers.set(message, numbers.size + 1);
      yield `${arrow("-)")}: [${numbers.size}] ${text}`;
    }
  }
  yield `${across}: ${chart.summary}`;
}
