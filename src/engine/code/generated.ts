// A role that no process plays gets its code from its local type: every label, with sample values.

import type { ValueType } from "../../language/index.js";
import {
  baseOf,
  fromJson,
  type LocalEdge,
  type LocalNode,
  localGraph,
  type Protocol,
  printLocalState,
  printRemaining,
  sameLocalType,
  sampleOf,
  statesOf,
} from "../../protocol/index.js";
import type { Span } from "../../support/index.js";
import { DUMMY, type Value } from "../values.js";
import { OWN_ENDPOINT } from "./answers.js";
import type { CaseCode, Code, Formula, OfferCode, Origin } from "./code.js";

function shownAs(text: string): Origin {
  return { kind: "generated", show: () => text };
}

const ZERO = shownAs("0");

export function inactionAt(span: Span): Code {
  return { kind: "inaction", origin: ZERO, span, scope: null };
}

export function generatedCode(start: LocalNode, fallback: Span): Code {
  const codes = new Map<LocalNode, Code>();
  const unfinished: (() => void)[] = [];
  const codeOf = (node: LocalNode): Code => {
    const code = codes.get(node) ?? begin(node);
    codes.set(node, code);
    return code;
  };
  // The graph may be long and cyclic, so a node is made first and its branches are filled in later.
  const begin = (node: LocalNode): Code => {
    if (node.kind === "end") return inactionAt(fallback);
    const spanOf = (edge: LocalEdge | undefined): Span =>
      edge && "span" in edge ? (edge.span as Span) : fallback;
    const span = spanOf(node.transitions[0]);
    const origin: Origin = {
      kind: "generated",
      show: (limit) => `generated ${printRemaining(node, limit)}`,
    };
    if (node.fork) {
      const { fork } = node;
      const placed = { origin, span: fork.span, scope: null };
      const waiting: Origin = {
        kind: "generated",
        show: (limit) => `generated ${printLocalState(fork.join, limit)}`,
      };
      const join = {
        kind: "join" as const,
        ...placed,
        origin: waiting,
        gathered: [],
        next: inactionAt(fork.span),
      };
      const arms: Code[] = [];
      unfinished.push(() => {
        for (const arm of fork.arms) arms.push(codeOf(arm));
        join.next = codeOf(fork.next);
      });
      return { kind: "par", ...placed, arms, join };
    }
    const offers: OfferCode[] = [];
    const cases: CaseCode[] = [];
    unfinished.push(() => {
      for (const edge of node.transitions) {
        const next = codeOf(edge.next);
        if (node.kind === "receive") cases.push(caseOf(edge, next));
        else {
          const values = edge.payload.map(
            (type): Formula => [{ op: "constant", value: sample(type, codeOf) }],
          );
          offers.push({ label: edge.label, peer: edge.peer.name, values, next, span: spanOf(edge) });
        }
      }
    });
    return node.kind === "send"
      ? { kind: "send", origin, span, scope: null, endpoint: OWN_ENDPOINT, offers }
      : { kind: "receive", origin, span, scope: null, endpoint: OWN_ENDPOINT, cases };
  };
  const code = codeOf(start);
  for (const finish of unfinished) finish();
  return code;
}

/** Code that a generated role receives may hold another role's endpoint, so it must be run. */
function caseOf({ label, payload, peer: { name: peer }, next: rest }: LocalEdge, afterwards: Code): CaseCode {
  const parameters = payload
    .map(baseOf)
    .map((type) => (type.kind === "proc" ? localGraph(type.parameter) : null));
  if (parameters.every((parameter) => parameter === null))
    return { label, peer, variables: null, next: afterwards };
  const variables = parameters.map(
    (parameter, at) => `${parameter ? "code" : "v"}${payload.length > 1 ? at + 1 : ""}`,
  );
  const { span, origin } = afterwards;
  const run = (at: number, own: boolean): Code => ({
    kind: "apply",
    origin: shownAs(`${variables[at]}(${own ? "x" : "*"})`),
    span,
    scope: null,
    code: [{ op: "variable", depth: at + 2 }],
    argument: own ? OWN_ENDPOINT : [{ op: "constant", value: DUMMY }],
  });
  const takeover = parameters.findIndex((parameter) => parameter && sameLocalType(parameter, rest));
  let next: Code =
    takeover >= 0
      ? run(takeover, rest.kind !== "end")
      : { kind: "continue", origin, span, scope: null, depth: 1, operands: [], loop: { body: afterwards } };
  for (const [at, parameter] of parameters.entries()) {
    if (at === takeover || parameter?.kind !== "end") continue;
    const both = shownAs(`${variables[at]}(*) | …`);
    next = { kind: "parallel", origin: both, span, scope: null, left: run(at, false), right: next };
  }
  return { label, peer, variables, next };
}

function sample(type: ValueType, codeOf: (node: LocalNode) => Code): Value {
  const base = baseOf(type);
  if (base.kind === "proc") {
    const parameter = localGraph(base.parameter);
    const origin = parameter.kind === "end" ? "{{ 0 }}" : `\\x. generated ${printLocalState(parameter, 200)}`;
    return { kind: "closure", abstraction: { origin, depth: 0, body: codeOf(parameter) }, environment: null };
  }
  return base.kind === "base" && base.name === "name"
    ? { kind: "name", name: "n" }
    : fromJson(sampleOf(type));
}

/** Whether any message of the protocol carries code. */
export function passesCode(protocol: Protocol): boolean {
  return [...statesOf(protocol)].some(({ exchanges }) =>
    exchanges.some(({ payload }) => payload.some((type) => baseOf(type).kind === "proc")),
  );
}
