import { printMessageType } from "../language/index.js";
import { grouped } from "../support/index.js";
import type { LocalEdge, LocalNode } from "./equality.js";
import type { Call } from "./protocol.js";

/** A graph shares what its text must repeat, so the text can be exponentially longer. */
const LONGEST_TEXT = 4_000_000;

/** `A!<title>`, `Q+ping(int)`, `P&stop` */
export function printTransition(transition: LocalEdge & { readonly source: LocalNode }): string {
  return printAction(transition.source.kind, transition);
}

function printAction(kind: LocalNode["kind"], edge: LocalEdge): string {
  return edge.peer.name + operator(kind, edge) + printMessageType(edge);
}

function operator(kind: LocalNode["kind"], { label }: LocalEdge): string {
  if (label === null) return kind === "send" ? "!" : "?";
  return kind === "send" ? "+" : "&";
}

/** `calls Pay as Buyer` */
function printCall({ callee, plays, invitations }: Call): string {
  const role = plays === null ? "" : ` as ${callee.roles[plays]?.name}`;
  return `${invitations === null ? "joins" : "calls"} ${callee.name}${role}`;
}

/** A fork or a join in a few words, without what follows it. */
export function printForkHead({ fork }: LocalNode): string {
  return fork?.call ? printCall(fork.call) : "par {…}";
}

type Task = string | LocalNode | { readonly leave: LocalNode };

/** The type from this state on. With a `limit`, the text stops with `…` and costs only that much. */
export function printLocalState(state: LocalNode, limit?: number): string {
  const room = limit ?? LONGEST_TEXT;
  const openLoops = new Map<LocalNode, string>();
  const names = new Set<string>();
  const tasks: Task[] = [state];
  let text = "";
  for (let task = tasks.pop(); task !== undefined && text.length <= room; task = tasks.pop()) {
    if (typeof task === "string") text += task;
    else if ("leave" in task) {
      names.delete(openLoops.get(task.leave) ?? "");
      openLoops.delete(task.leave);
    } else if (task.kind === "end") text += "end";
    else if (openLoops.has(task)) text += openLoops.get(task);
    else {
      if (task.loop !== null) {
        const name = unusedName(task.loop, names);
        names.add(name);
        openLoops.set(task, name);
        tasks.push({ leave: task });
        text += `rec ${name}. `;
      }
      for (const part of partsOf(task, room - text.length).reverse()) tasks.push(part);
    }
  }
  if (text.length <= room) return text;
  const kept = text.slice(0, Math.max(0, room - 1)).replace(/[\uD800-\uDBFF]$/, "");
  return limit === undefined ? `${kept}… (cut after ${grouped(LONGEST_TEXT)} characters)` : `${kept}…`;
}

function unusedName(wanted: string, taken: ReadonlySet<string>): string {
  if (!taken.has(wanted) && wanted !== "end") return wanted;
  let name = `${wanted}${taken.size + 1}`;
  while (taken.has(name)) name += "_";
  return name;
}

/** One action's text around its continuations, leaving out the branches that could not fit in `room`. */
function partsOf({ kind, transitions, fork }: LocalNode, room: number): Task[] {
  if (fork?.call) return [`${printCall(fork.call)}. `, fork.next];
  if (fork)
    return ["par {", ...fork.arms.flatMap((arm, at) => (at > 0 ? [", ", arm] : [arm])), "}. ", fork.next];
  const [first] = transitions;
  if (!first) return [];
  if (transitions.length === 1 && first.label === null) return [`${printAction(kind, first)}. `, first.next];
  const shown = transitions.slice(0, Math.max(1, room));
  const uniform = shown.every(({ peer, label }) => peer.name === first.peer.name && label !== null);
  const parts: Task[] = [
    uniform ? `${first.peer.name}${operator(kind, first)}{` : `${kind === "send" ? "+" : "&"}{`,
  ];
  for (const edge of shown) {
    const peer = uniform ? "" : edge.peer.name + (kind === "send" ? "!" : "?");
    parts.push(`${edge === first ? "" : ", "}${peer}${printMessageType(edge)}: `, edge.next);
  }
  parts.push("}");
  return parts;
}
