// The marks that limit and steer going back, as they lie on a protocol's exchanges.
import {
  definitionOf,
  freeVariables,
  type Module,
  type ReversalMarks,
  receivedNames,
} from "../language/index.js";
import { type Diagnostic, didYouMean, error } from "../support/index.js";
import type { Exchange, Protocol } from "./protocol.js";
import { statesOf } from "./states.js";

export type UndoMark = NonNullable<ReversalMarks["undo"]>;
export type UnlessMark = NonNullable<ReversalMarks["unless"]>;

const NONE: ReversalMarks = {};
const known = new WeakMap<Protocol, readonly Exchange[]>();

/** Where branches that begin alike have been made one, it has the marks of all, and the lowest limit. */
export function marksOf({ terms }: Exchange): ReversalMarks {
  if (terms.length < 2) return terms[0]?.reversal ?? NONE;
  const limit = ({ undo }: ReversalMarks): number => undo?.limit ?? Number.MAX_VALUE;
  const all = terms.flatMap(({ reversal }) => reversal ?? []).sort((a, b) => limit(b) - limit(a));
  return Object.assign({}, ...all);
}

export function markedExchanges(protocol: Protocol): readonly Exchange[] {
  let marked = known.get(protocol);
  if (!marked) {
    const found: Exchange[] = [];
    for (const { exchanges } of statesOf(protocol))
      for (const exchange of exchanges)
        if (exchange.terms.some(({ reversal }) => reversal)) found.push(exchange);
    marked = found;
    known.set(protocol, marked);
  }
  return marked;
}

export function hasMarks({ protocols }: { readonly protocols: ReadonlyMap<string, Protocol> }): boolean {
  return [...protocols.values()].some((protocol) => markedExchanges(protocol).length > 0);
}

export function namesCheckpoints(protocol: Protocol): boolean {
  return markedExchanges(protocol).some((exchange) => marksOf(exchange).checkpoint);
}

/** The marks that could never take effect. */
export function misplacedMarks(protocol: Protocol, module: Module): Diagnostic[] {
  const all = markedExchanges(protocol);
  // A message to several roles is several exchanges with one mark, of which only the first is the choice.
  const atChoices = new Set(
    all.flatMap((exchange) => (exchange.source.exchanges.length > 1 ? Object.values(marksOf(exchange)) : [])),
  );
  const astray = (word: "unless" | "checkpoint"): Diagnostic[] =>
    [...new Set(all.flatMap((exchange) => marksOf(exchange)[word] ?? []))]
      .filter((mark) => !atChoices.has(mark))
      .map(({ span }) =>
        error("misplaced-mark", `[${word}] belongs on a choice, and this message is the only way on`, span),
      );
  const conditions = new Set(all.flatMap((exchange) => marksOf(exchange).unless ?? []));
  return [
    ...astray("unless"),
    ...astray("checkpoint"),
    ...[...conditions].flatMap((mark) => unseen(protocol, module, mark)),
  ];
}

function unseen(protocol: Protocol, module: Module, { role, condition }: UnlessMark): Diagnostic[] {
  const roles = protocol.roles.map(({ name }) => name);
  if (!roles.includes(role.name))
    return [
      error(
        "unknown-role",
        `${protocol.name} has no role ${role.name}`,
        role.span,
        didYouMean(role.name, roles),
      ),
    ];
  const seen = namesSeenBy(protocol, module, role.name);
  return freeVariables(condition).flatMap((use) => {
    const { name, span } = use;
    if (seen.has(name) || definitionOf(use)) return [];
    const hint =
      didYouMean(name, seen) ?? `name a value that ${role.name} sends or receives, as in <${name}: int>`;
    return error("unknown-variable", `${role.name} never sees a value called ${name}`, span, hint);
  });
}

/** The names that the type gives to a role's values, and those that its monitor's store may hold. */
function namesSeenBy(protocol: Protocol, module: Module, role: string): Set<string> {
  const seen = new Set<string>();
  const players = module.processes.filter(
    (one) => one.protocol.name === protocol.name && one.role.name === role,
  );
  const isWritten = players.length > 0 && players.every(({ body }) => body.kind !== "module");
  for (const { exchanges } of statesOf(protocol))
    for (const { pair, label, payload, terms } of exchanges) {
      if (pair.from.name !== role && pair.to.name !== role) continue;
      for (const name of terms.flatMap(({ names }) => names ?? [])) if (name) seen.add(name.name);
      if (pair.to.name === role && !isWritten)
        for (const at of payload.keys()) seen.add(`${label ?? "v"}${payload.length > 1 ? at + 1 : ""}`);
    }
  for (const process of isWritten ? module.processes : [])
    for (const { name, inCode } of process.body.kind === "module" ? [] : receivedNames(process.body))
      if (inCode || players.includes(process)) seen.add(name);
  return seen;
}
