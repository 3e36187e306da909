// A role that no process plays gets its code from its local type: every label, with sample values.

import type { ValueType } from "../../language/index.js";
import {
  baseOf,
  endpointTypeOf,
  fromJson,
  type LocalEdge,
  type LocalNode,
  localGraph,
  printLocalState,
  printRemaining,
  sameLocalType,
  sampleOf,
  takesEndpoint,
} from "../../protocol/index.js";
import type { Span } from "../../support/index.js";
import { DUMMY } from "../values.js";
import { OWN_ENDPOINT } from "./answers.js";
import type { CaseCode, Code, Constant, Formula, OfferCode, Origin } from "./code.js";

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
        if (node.kind === "receive")
          cases.push({ ...caseOf(edge, next), ...takingEndpoints(edge, next, codeOf) });
        else {
          const own = edge.payload.findIndex((type) => isOwnRest(type, edge.next));
          const values = edge.payload.map(
            (type, at): Formula =>
              at === own ? OWN_ENDPOINT : [{ op: "constant", value: sample(type, codeOf) }],
          );
          const rest = own < 0 ? next : inactionAt(span);
          offers.push({ label: edge.label, peer: edge.peer.name, values, next: rest, span: spanOf(edge) });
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
function caseOf(edge: LocalEdge, afterwards: Code, binds = false): CaseCode {
  const {
    label,
    payload,
    peer: { name: peer },
    next: rest,
  } = edge;
  const parameters = payload
    .map(baseOf)
    .map((type) => (type.kind === "proc" ? localGraph(type.parameter) : null));
  if (!binds && parameters.every((parameter) => parameter === null))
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

/** Whether a generated role can hand over its own endpoint as a value of the type. */
function isOwnRest(type: ValueType, rest: LocalNode): boolean {
  const base = baseOf(type);
  return base.kind === "chan" && sameLocalType(localGraph(base.parameter), rest);
}

/** A generated role plays on each endpoint that it is given, beside its own. */
function takingEndpoints(
  edge: LocalEdge,
  afterwards: Code,
  codeOf: (node: LocalNode) => Code,
): Pick<CaseCode, "withEndpoint"> {
  if (!edge.payload.some(takesEndpoint)) return {};
  const own = caseOf(edge, afterwards, true);
  let next = edge.next.kind === "end" && own.next.kind === "continue" ? undefined : own.next;
  const { span } = afterwards;
  for (const [at, type] of edge.payload.entries()) {
    const start = endpointTypeOf(type);
    if (!start) continue;
    const shown = `generated ${printLocalState(start, 200)} on ${own.variables?.[at]}`;
    const code: Formula = [{ op: "constant", value: closureOf(start, codeOf) }];
    const argument: Formula = [{ op: "variable", depth: at + 2 }];
    const left: Code = { kind: "apply", origin: shownAs(shown), span, scope: null, code, argument };
    next = next
      ? { kind: "parallel", origin: shownAs(`${shown} | …`), span, scope: null, left, right: next }
      : left;
  }
  return { withEndpoint: { ...own, next: next ?? own.next } };
}

function closureOf(parameter: LocalNode, codeOf: (node: LocalNode) => Code): Constant {
  const origin = parameter.kind === "end" ? "{{ 0 }}" : `\\x. generated ${printLocalState(parameter, 200)}`;
  return { kind: "closure", abstraction: { origin, depth: 0, body: codeOf(parameter) }, environment: null };
}

function sample(type: ValueType, codeOf: (node: LocalNode) => Code): Constant {
  const base = baseOf(type);
  if (base.kind === "proc") return closureOf(localGraph(base.parameter), codeOf);
  if (base.kind === "chan") return DUMMY;
  return base.kind === "base" && base.name === "name"
    ? { kind: "name", name: "n" }
    : fromJson(sampleOf(type));
}
