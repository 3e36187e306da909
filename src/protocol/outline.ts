// Local types for people to read: sub-protocols keep their names, and long types are broken into lines.
import type { LocalNode } from "./equality.js";
import { layOut } from "./layout.js";
import { briefPartsOf, partsOf, piecesOf, printLocalState, type Reading, successorsOf } from "./print.js";
import { loopHeads, UNNAMED_LOOP } from "./projection/loops.js";
import type { LocalState, Protocol, Role, SubProtocolAt } from "./protocol.js";

const WIDTH = 80;

type Call = SubProtocolAt<LocalState>;

/** A role's part in a protocol, or in one that it calls. */
export interface Outline {
  /** Null for the protocol itself. */
  readonly title: string | null;
  /** The type, on one line or, with `broken`, on several that are indented. */
  readonly line: string;
  broken(): string[];
}

function callsAt(node: LocalNode): readonly Call[] {
  return (node as LocalState).subProtocols ?? [];
}

/** The same state, within the first `depth` of the calls that begin there. */
function within(state: LocalNode, depth: number): LocalNode {
  const calls = callsAt(state);
  const inside = { ...state, loop: null, subProtocols: calls.slice(depth) };
  return calls.length === 0 ? state : inside;
}

/** What is left of a role's type, with each call that has not begun shown as `do Name(roles)`. */
export function printRemaining(state: LocalNode, limit?: number): string {
  const shown = new Set<LocalNode>();
  return printLocalState(within(state, callsAt(state).length), limit, {
    loopAt: (node) => (callsAt(node).length > 0 ? null : node.loop),
    partsOf(node, room) {
      const [call] = callsAt(node);
      if (!call) return partsOf(node, room);
      const rest = shown.has(node) ? "…" : call.next;
      shown.add(node);
      return call.next && rest ? [`do ${call.title}`, ". ", rest] : [`do ${call.title}`];
    },
  });
}

/** The role's type, and then its part in each sub-protocol. */
export function outlinesOf({ name, roles }: Protocol, role: Role): Outline[] {
  const protocolTitle = `${name}(${roles.map((each) => each.name).join(", ")})`;
  const unfolded = new Set<string>();
  for (;;) {
    const outlines = new Map<string | null, Outline>();
    const met = new Map<Call, LocalNode>();
    const isRecursive = callsAt(role.start)[0]?.title === protocolTitle && !unfolded.has(protocolTitle);
    const before = unfolded.size;
    outlines.set(null, outline(null, isRecursive ? within(role.start, 1) : role.start, null, unfolded, met));
    for (const [call, entry] of met) {
      const own = outline(
        call.title,
        within(entry, callsAt(entry).indexOf(call) + 1),
        call.next,
        unfolded,
        met,
      );
      const key = isRecursive && call.title === protocolTitle ? null : call.title;
      // Merging may give a role two different parts in one sub-protocol, and one name cannot stand for both.
      if ((outlines.get(key) ?? own).line !== own.line) unfolded.add(call.title);
      if (!outlines.has(key)) outlines.set(key, own);
    }
    if (unfolded.size === before) return [...outlines.values()];
  }
}

/** From `start` up to `exit`, which reads as `end`. The calls that it shows are added to `met`. */
function outline(
  title: string | null,
  start: LocalNode,
  exit: LocalState | null,
  unfolded: ReadonlySet<string>,
  met: Map<Call, LocalNode>,
): Outline {
  const readingWith = (actionsOf: Reading["partsOf"]): Reading => ({
    loopAt: (node) => (heads.has(node) ? (node.loop ?? UNNAMED_LOOP) : null),
    partsOf(node, room) {
      if (node === exit) return ["end"];
      const calls = callsAt(node).filter(({ title, next }) => !unfolded.has(title) && (next || !exit));
      const call = calls.find(({ next }) => next === exit) ?? calls[0];
      if (!call) return actionsOf(node, room);
      if (!met.has(call)) met.set(call, node);
      return call.next && call.next !== exit ? [`do ${call.title}`, ". ", call.next] : [`do ${call.title}`];
    },
  });
  const reading = readingWith(partsOf);
  const heads = loopHeads(start, (node) => successorsOf(node, reading));
  return {
    title,
    line: printLocalState(start, undefined, reading),
    broken: () => layOut(piecesOf(start, readingWith(briefPartsOf)), WIDTH),
  };
}

/** `heading = type`, or with no heading the type alone. */
export function outlineLines(heading: string | null, { line, broken }: Outline): string[] {
  const whole = heading === null ? line : `${heading} = ${line}`;
  if (whole.length <= WIDTH) return [whole];
  return heading === null ? broken().map((each) => each.slice(2)) : [`${heading} =`, ...broken()];
}
