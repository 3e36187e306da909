// A second opinion on global types by brute force. It imports nothing from the product, and writes its own inputs.

export interface Edge {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  readonly next: Node;
}

export interface Node {
  readonly edges: Edge[];
}

/** `A>B!m` is A's send of m to B, and `A>B?m` is B's receipt of it. */
export type Event = string;

/** By role, all that it has done. */
export type History = Readonly<Record<string, readonly Event[]>>;

export const ROLES = ["A", "B", "C", "D"];

export const NOTHING: History = Object.fromEntries(ROLES.map((role) => [role, []]));

/** A random global type, as text and as a graph. With `twins`, branches may begin alike. */
export function randomType(below: (limit: number) => number, twins: boolean): { text: string; start: Node } {
  const roles = ROLES.slice(0, 3 + Number(below(4) === 0));
  const pick = <Item>(items: readonly Item[]): Item => items[below(items.length)];
  const write = (left: number, loops: readonly [string, Node][], informed: string): [string, Node] => {
    if (left <= 0) return below(2) === 0 && loops.length > 0 ? pick(loops) : ["end", { edges: [] }];
    const node: Node = { edges: [] };
    const inner: readonly [string, Node][] = below(4) === 0 ? [...loops, [`X${left}`, node]] : loops;
    const from = below(3) === 0 ? pick(roles) : informed;
    const branches: string[] = [];
    for (let tries = below(3) === 0 ? 3 : 1; tries > 0 && branches.length < 2; tries--) {
      const [to, label] = [pick(roles.filter((role) => role !== from)), pick(["a", "b"])];
      if (!twins && node.edges.some((edge) => edge.to === to && edge.label === label)) continue;
      const [text, next] = write(left - 1 - Number(below(4) === 0), inner, to);
      node.edges.push({ from, to, label, next });
      branches.push(`${from} -> ${to} : ${label}. ${text}`);
    }
    return [`${inner === loops ? "" : `rec X${left}. `}choice at ${from} {${branches.join(", ")}}`, node];
  };
  const [text, start] = write(3 + below(3), [], "A");
  return { text, start };
}

function eventOf({ from, to, label }: Edge, role: string): Event | null {
  if (role !== from && role !== to) return null;
  return `${from}>${to}${role === from ? "!" : "?"}${label}`;
}

export function after(history: History, event: Event): History {
  const role = event[3] === "!" ? event[0] : event[2];
  return { ...history, [role]: [...history[role], event] };
}

/** The nodes where the type may be, for all that the role can know. */
function guesses(start: Node, role: string, done: readonly Event[]): Set<Node> {
  let nodes = new Set([start]);
  for (let at = 0; ; at++) {
    for (const { edges } of nodes) for (const edge of edges) if (!eventOf(edge, role)) nodes.add(edge.next);
    if (at === done.length) return nodes;
    const edges = [...nodes].flatMap((node) => node.edges);
    nodes = new Set(edges.filter((edge) => eventOf(edge, role) === done[at]).map(({ next }) => next));
  }
}

/** All that the role may do next, or wait for. */
export function wishes(start: Node, history: History, role: string): Event[] {
  const edges = [...guesses(start, role, history[role])].flatMap((node) => node.edges);
  return [...new Set(edges.flatMap((edge) => eventOf(edge, role) ?? []))];
}

export function enabled(start: Node, history: History): Event[] {
  const isPossible = (event: Event): boolean => {
    if (event[3] === "!") return true;
    const sent = history[event[0]].filter((each) => each.startsWith(`${event.slice(0, 3)}!`));
    const received = history[event[2]].filter((each) => each.startsWith(event.slice(0, 4)));
    return sent[received.length] === event.replace("?", "!");
  };
  return ROLES.flatMap((role) => wishes(start, history, role)).filter(isPossible);
}

/** Whether some path of the type begins, for every role, with what that role has done. */
export function isRunOf(start: Node, history: History): boolean {
  const seen = new Map<Node, Set<string>>();
  const fits = (node: Node, rest: readonly (readonly Event[])[]): boolean => {
    if (rest.every(({ length }) => length === 0)) return true;
    const visits = seen.get(node) ?? new Set();
    const key = rest.map(({ length }) => length).join();
    if (visits.has(key)) return false;
    seen.set(node, visits.add(key));
    return node.edges.some((edge) => {
      const events = ROLES.map((role) => eventOf(edge, role));
      if (rest.some(([first], at) => first && events[at] && first !== events[at])) return false;
      return fits(
        edge.next,
        rest.map((own, at) => (events[at] ? own.slice(1) : own)),
      );
    });
  };
  return fits(
    start,
    ROLES.map((role) => history[role]),
  );
}

export function isDeadlock(start: Node, history: History): boolean {
  const events = Object.values(history).flat();
  const isDelivered = 2 * events.filter((event) => event[3] === "!").length === events.length;
  const waits = ROLES.some((role) => wishes(start, history, role).length > 0);
  return enabled(start, history).length === 0 && (waits || !isDelivered);
}

/** The histories that are one event on from these, then two, and so on up to `depth`. */
export function* layers(start: Node, first: History, depth: number): Generator<History[]> {
  let layer = [first];
  for (let length = 1; length <= depth && layer.length > 0; length++) {
    const next = layer.flatMap((history) => enabled(start, history).map((event) => after(history, event)));
    layer = [...new Map(next.map((history) => [JSON.stringify(history), history])).values()];
    yield layer;
  }
}

/** The length of a shortest run that deadlocks, leaves a message or leaves the type; null if none is within `depth`. */
export function shortestBadRun(start: Node, depth: number): number | null {
  let length = 0;
  for (const layer of layers(start, NOTHING, depth)) {
    length++;
    if (layer.some((history) => !isRunOf(start, history) || isDeadlock(start, history))) return length;
  }
  return null;
}

/** Whether some path of at most `depth` exchanges leaves a role waiting where the type has nothing more for it. */
export function abandons(start: Node, depth: number, node = start, history = NOTHING): boolean {
  const isAbandoned = (role: string): boolean =>
    wishes(start, history, role).length > 0 && wishes(node, NOTHING, role).length === 0;
  if (ROLES.some(isAbandoned)) return true;
  const taking = (edge: Edge): History =>
    [edge.from, edge.to].reduce((so, role) => after(so, eventOf(edge, role) as Event), history);
  return depth > 0 && node.edges.some((edge) => abandons(start, depth - 1, edge.next, taking(edge)));
}
