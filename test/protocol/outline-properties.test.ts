import fc from "fast-check";
import { expect, test } from "vitest";
import { type LocalState, loadProgram, outlinesOf, type Protocol } from "../../src/protocol/index.js";
import { InputError } from "../../src/support/index.js";

const DEPTH = 7;

type Type =
  | { kind: "end" }
  | { kind: "variable"; name: string }
  | { kind: "rec"; name: string; body: Type }
  | { kind: "do"; title: string; next: Type }
  | { kind: "actions"; branches: [string, Type][] };

/** Reads an outline whose messages are bare labels. */
function parse(text: string): Type {
  const tokens = text.match(/do \w+\([^)]*\)|\w+|[^\s.:]/g) ?? [];
  const take = (): string => tokens.shift() as string;
  function type(): Type {
    const first = take();
    if (first === "end") return { kind: "end" };
    if (first === "rec") return { kind: "rec", name: take(), body: type() };
    const stops = [undefined, ",", "}"].includes(tokens[0]);
    if (first.startsWith("do "))
      return { kind: "do", title: first.slice(3), next: stops ? { kind: "end" } : type() };
    if (stops) return { kind: "variable", name: first };
    const prefix = tokens[0] === "{" ? null : first + take();
    const branches: [string, Type][] = [];
    while (take() !== "}")
      branches.push([(prefix ?? take() + (take() === "!" ? "+" : "&")) + take(), type()]);
    return { kind: "actions", branches };
  }
  return type();
}

function runsOfText(definitions: Map<string | null, Type>, title: string): string[] {
  type Rest = (left: number) => string[];
  const walk = (type: Type, loops: Record<string, Rest>, after: Rest, left: number): string[] => {
    if (type.kind === "end") return after(left);
    if (type.kind === "variable") return loops[type.name](left);
    if (type.kind === "rec") {
      const again: Rest = (more) => walk(type.body, { ...loops, [type.name]: again }, after, more);
      return again(left);
    }
    if (type.kind === "do") {
      const callee = definitions.get(type.title) ?? definitions.get(type.title === title ? null : "");
      return walk(callee, {}, (more) => walk(type.next, loops, after, more), left);
    }
    if (left === 0) return ["…"];
    return type.branches.flatMap(([action, next]) =>
      walk(next, loops, after, left - 1).map((run) => `${action} ${run}`),
    );
  };
  return walk(definitions.get(null), {}, () => ["end"], DEPTH);
}

function runsOfGraph({ kind, transitions }: LocalState, left = DEPTH): string[] {
  if (kind === "end" || left === 0) return [kind === "end" ? "end" : "…"];
  return transitions.flatMap(({ peer, label, next }) =>
    runsOfGraph(next, left - 1).map((run) => `${peer.name}${kind === "send" ? "+" : "&"}${label} ${run}`),
  );
}

function protocolIn(text: string): Protocol | null {
  try {
    return loadProgram("p.nuscr", { read: (path) => ({ path, text }) }).main;
  } catch (fault) {
    if (fault instanceof InputError) return null;
    throw fault;
  }
}

test("with its calls filled in, an outline has the runs of the type", () => {
  const roles = fc.shuffledSubarray(["A", "B", "C"], { minLength: 3 });
  const message = fc
    .tuple(fc.constantFrom("m", "n"), roles)
    .map(([label, [from, to]]) => `${label}() from ${from} to ${to};`);
  const call = (...names: string[]) =>
    fc.tuple(fc.constantFrom(...names), roles).map(([name, given]) => `do ${name}(${given});`);
  const sequence = (step: fc.Arbitrary<string>) =>
    fc.array(step, { maxLength: 3 }).map((steps) => steps.join(" "));
  const body = (step: fc.Arbitrary<string>, self: string) =>
    fc
      .tuple(
        sequence(step),
        sequence(step),
        sequence(step),
        fc.oneof(call(self), fc.constantFrom("", "continue X;")),
      )
      .map(
        ([before, left, right, last]) =>
          `${before} rec X { choice at A { l() from A to B; ${left} ${last} } or { r() from A to B; ${right} } }`,
      );
  const heading = "(role A, role B, role C)";
  let folded = 0;
  const property = fc.property(
    body(fc.oneof(message, call("Q", "R")), "P"),
    body(fc.oneof(message, call("R")), "Q"),
    body(message, "R"),
    (p, q, r) => {
      const protocol = protocolIn(
        `protocol P${heading} { ${p} } aux protocol Q${heading} { ${q} } aux protocol R${heading} { ${r} }`,
      );
      for (const role of protocol?.roles ?? []) {
        const outlines = outlinesOf(protocol, role);
        folded += outlines.length - 1;
        const definitions = new Map(outlines.map(({ title, line }) => [title, parse(line)]));
        expect(runsOfText(definitions, "P(A, B, C)")).toEqual(runsOfGraph(role.start));
      }
    },
  );
  fc.assert(property, { seed: 4, numRuns: 120 });
  expect(folded).toBeGreaterThan(20);
});
