import fc from "fast-check";
import { Tape } from "./generator/tape.js";

/** Texts of well-formed global types with no regard for projection: many project, and many do not. */
export function arbitraryProtocols({ size = 5, anyReceivers = false } = {}): fc.Arbitrary<string> {
  const numbers = fc.array(fc.noBias(fc.nat(55_439)), { minLength: 200, maxLength: 200 });
  return numbers.map((tape) => `global G = ${write(new Tape(tape), size, anyReceivers)}`);
}

function write(tape: Tape, size: number, anyReceivers: boolean): string {
  const roles = ["A", "B", "C", "D"].slice(0, tape.pick([3, 3, 4]));
  // Most messages follow a few fixed pairs, or hardly any type would project.
  const pairs = Array.from({ length: 2 + tape.below(3) }, () => {
    const from = tape.pick(roles);
    return `${from} -> ${tape.pick(roles.filter((role) => role !== from))} :`;
  });
  const type = (left: number, loops: readonly string[]): string => {
    if (left <= 0) return tape.pick(["end", ...loops, ...loops]);
    const inner = tape.oneIn(3) ? [...loops, `X${left}`] : loops;
    const loop = inner === loops ? "" : `rec X${left}. `;
    const pair = tape.pick(pairs);
    const head = loop + pair;
    const rest = () => type(left - 1 - tape.below(2), inner);
    if (anyReceivers && tape.oneIn(4)) {
      const other = tape.pick(pairs.filter((each) => each[0] === pair[0]));
      return `${loop}choice at ${pair[0]} {${pair} a. ${rest()}, ${other} ${other === pair ? "b" : "a"}. ${rest()}}`;
    }
    return tape.oneIn(3)
      ? `${head} {a: ${rest()}, b: ${rest()}}`
      : `${head} ${tape.pick(["a", "b"])}. ${rest()}`;
  };
  return type(size, []);
}
