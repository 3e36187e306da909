import type { Tape } from "./tape.js";

export const VALUE_DECLARATIONS = `const rounds = 2
fun sum(n) = if n <= 0 then 0 else n + sum(n - 1)
fun same(v) = v
`;

/** The variables in scope, with their base types. */
export type Variables = ReadonlyMap<string, string>;

export function expression(tape: Tape, type: string, variables: Variables, depth = 2): string {
  const of = (inner: string) => expression(tape, inner, variables, depth - 1);
  const known = [...variables].filter(([, it]) => it === type).map(([name]) => name);
  if (known.length > 0 && tape.oneIn(2)) return tape.pick(known);
  const forms: Record<string, (() => string)[]> = {
    nat: [() => `${tape.below(4)}`, () => `(${of("nat")} + rounds)`, () => `sum(${of("int")} % 4)`],
    int: [() => `${tape.below(4)}`, () => `(${of("nat")} - ${of("int")})`, () => `(${of("int")} / 2)`],
    float: [() => "1.5", () => of("int"), () => `(${of("float")} * 0.5)`],
    bool: [
      () => tape.pick(["true", "false"]),
      () => `(${of("int")} < 2)`,
      () => `(!${of("bool")} || ${of("bool")})`,
    ],
    string: [() => tape.pick(['"a"', '"b"']), () => `(${of("string")} + "c")`],
    name: [() => "k"],
    item: [
      () => `{qty: ${of("nat")}, tags: []}`,
      () => `{tags: [${of("string")}], qty: len(${of("counts")}), note: null, more: ${of("counts")}}`,
      () => `{qty: (${of("item")}).qty, tags: (${of("item")}).tags + ["t"]}`,
    ],
    counts: [() => `[${of("int")}]`, () => "[]", () => `[[7, ${of("nat")}][1], 2]`],
    mode: [() => tape.pick(['"a"', '"b"', "null"])],
    any: [() => of(tape.pick(["int", "string", "bool"]))],
  };
  if (depth <= 0 || !tape.oneIn(2)) return forms[type][0]();
  const general = [() => `same(${of(type)})`, () => `(if ${of("bool")} then ${of(type)} else ${of(type)})`];
  return tape.pick([...forms[type], ...general])();
}
