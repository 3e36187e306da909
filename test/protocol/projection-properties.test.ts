import fc from "fast-check";
import { expect, test } from "vitest";
import { loadModule } from "../../src/language/load.js";
import type { GlobalType } from "../../src/language/terms.js";
import { type LocalNode, sameLocalType } from "../../src/protocol/equality.js";
import { printLocalState } from "../../src/protocol/print.js";
import type { GlobalState, Protocol } from "../../src/protocol/protocol.js";
import { arbitraryProtocols } from "../helpers/arbitrary-protocols.js";
import { errorsOf, faultsOf, parseLocal, project, reachable } from "./support.js";

const texts = fc.sample(arbitraryProtocols(), { seed: 5, numRuns: 1500 });
const projectable = texts.filter((text) => errorsOf(() => project(text)).length === 0);

type Local =
  | string
  | { readonly loop: string; readonly body: Local }
  | { readonly action: string; readonly branches: ReadonlyMap<string, Local> };

/** The textbook projection with full merge, on terms. Null where it is undefined. */
function textbook(type: GlobalType, role: string): Local | null {
  if (type.kind === "end") return "end";
  if (type.kind === "variable") return type.name;
  if (type.kind === "rec") {
    const body = textbook(type.body, role);
    if (body === type.name) return "end";
    return body === null || typeof body === "string" ? body : { loop: type.name, body };
  }
  const exchanges = (type.kind === "choice" ? type.branches : [type]).filter((it) => it.kind === "exchange");
  const branches = new Map<string, Local>();
  for (const { label, next } of exchanges) {
    const local = textbook(next, role);
    if (local === null) return null;
    branches.set(label ?? "", local);
  }
  const { from, to } = exchanges[0];
  if (role === from || role === to) return { action: role === from ? `${to}+` : `${from}&`, branches };
  return [...branches.values()].reduce<Local | null>(merge, [...branches.values()][0]);
}

function merge(a: Local | null, b: Local): Local | null {
  if (a === null || show(a) === show(b)) return a;
  if (typeof a === "string" || typeof b === "string" || "loop" in a || "loop" in b) return null;
  if (a.action !== b.action || a.action.endsWith("+")) return null;
  const branches = new Map(a.branches);
  for (const [label, next] of b.branches) {
    const merged = merge(branches.get(label) ?? next, next);
    if (merged === null) return null;
    branches.set(label, merged);
  }
  return { action: a.action, branches };
}

function show(type: Local): string {
  if (typeof type === "string") return type;
  if ("loop" in type) return `rec ${type.loop}. ${show(type.body)}`;
  return `${type.action}{${[...type.branches].map(([label, next]) => `${label}: ${show(next)}`).join(", ")}}`;
}

test("the samples need every merge, and some fail all", () => {
  const merges = projectable.map((text) => project(text).merge);
  for (const merge of ["plain", "full", "automaton"])
    expect(merges.filter((each) => each === merge).length).toBeGreaterThan(15);
  expect(texts.filter((text) => faultsOf(text).length > 0).length).toBeGreaterThan(100);
});

test("full merge gives what the textbook projection does, wherever that is defined", () => {
  let compared = 0;
  for (const text of texts) {
    const [{ body }] = loadModule("test.mpst", (path) => ({ path, text })).globals;
    const expected = new Map(["A", "B", "C", "D"].map((role) => [role, textbook(body, role)]));
    if ([...expected.values()].includes(null)) continue;
    compared++;
    for (const { name, start } of project(text, "full").roles)
      expect(sameLocalType(start, parseLocal(show(expected.get(name) ?? ""))), `${name} in ${text}`).toBe(
        true,
      );
  }
  expect(compared).toBeGreaterThan(300);
});

/** Walks the global graph beside a role's automaton, and gives the transitions that it took. */
function follow({ start }: Protocol, role: Protocol["roles"][number]): Set<unknown> {
  const taken = new Set<unknown>();
  const pairs = new Map<string, [GlobalState, typeof role.start]>([["", [start, role.start]]]);
  for (const [global, local] of pairs.values())
    for (const { pair, label, next } of global.exchanges) {
      const transition = local.transitions.find((each) => each.pair === pair && each.label === label);
      expect(transition !== undefined).toBe(pair.from === role || pair.to === role);
      if (transition) taken.add(transition);
      const after = transition?.next ?? local;
      pairs.set(`${next.id} ${after.id}`, [next, after]);
    }
  return taken;
}

test("a role's automaton has every action of the global type, and no transition besides", () => {
  for (const protocol of projectable.map((text) => project(text)))
    for (const role of protocol.roles)
      expect(follow(protocol, role).size).toBe(reachable(role.start).flatMap((it) => it.transitions).length);
});

test("every state prints as a type that parses back, and no two states are the same", () => {
  for (const text of projectable.slice(0, 200))
    for (const { start } of project(text).roles) {
      const states: LocalNode[] = reachable(start);
      for (const state of states) {
        const parsed = parseLocal(printLocalState(state));
        expect(states.filter((other) => sameLocalType(other, parsed))).toEqual([state]);
      }
    }
});
