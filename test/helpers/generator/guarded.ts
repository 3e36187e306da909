import fc from "fast-check";
import { loadText } from "../load.js";
import { VALUE_DECLARATIONS } from "./expressions.js";
import { ProcessWriter } from "./processes.js";
import { Tape } from "./tape.js";

const ROLES = ["A", "B", "C"];
const TYPES = `type item = { qty: nat, tags: [string], note?: string | null }
type counts = [int]
type mode = "a" | "b" | null
`;

/** For each role, the numbers that it has seen. */
type Seen = Readonly<Record<string, readonly string[]>>;

/** Programs with JSON values, guards and loop variables. Their processes ignore the guards, and break some. */
export function guardedPrograms(): fc.Arbitrary<string> {
  return fc.array(fc.noBias(fc.nat(55_439)), { minLength: 300, maxLength: 300 }).map((numbers) => {
    const tape = new Tape(numbers);
    const header = `${TYPES}${VALUE_DECLARATIONS}global G = ${guardedType(tape)}`;
    const writer = new ProcessWriter(tape, { threads: false, races: false, faults: false, data: true });
    const processes = loadText(header).main.roles.map(
      ({ name, start, index }) =>
        `process ${name}1 = ${index === 0 ? "request" : "accept"} k(x : G @ ${name}).\n  ${writer.write(start)}`,
    );
    return [header, ...processes].join("\n");
  });
}

function guardedType(tape: Tape): string {
  let names = 0;
  const pair = (): [string, string] => {
    const from = tape.pick(ROLES);
    return [from, tape.pick(ROLES.filter((role) => role !== from))];
  };
  const told = (seen: Seen, roles: readonly string[], number: string): Seen =>
    Object.fromEntries(
      ROLES.map((role) => [role, [...seen[role], ...(roles.includes(role) ? [number] : [])]]),
    );

  function message(seen: Seen, [from, to] = pair(), label = `m${names}`): [string, Seen, string] {
    const name = `g${names++}`;
    const [type, number] = tape.pick([
      ["int", name],
      ["nat", name],
      ["item", `${name}.qty`],
      ["item", `len(${name}.tags)`],
      ["counts", `len(${name})`],
      ["mode", `(if ${name} == null then 0 else 1)`],
    ]);
    const earlier = tape.pick([...seen[from], "rounds"]);
    const guard = tape.pick([
      "",
      ` where (${number} <= ${earlier} + 2)`,
      ` where (${number} != ${earlier} + 1 && ${number} < 9)`,
      ` where (${number} >= ${earlier} || ${number} < 2)`,
    ]);
    return [`${label}(${name}: ${type})${guard}`, told(seen, [from, to], number), number];
  }

  function tail(seen: Seen): string {
    const roles = pair();
    return `${roles.join(" -> ")} : ${message(seen, roles)[0]}`;
  }

  function type(size: number, seen: Seen): string {
    if (size <= 0) return "end";
    const roles = pair();
    const head = `${roles.join(" -> ")} :`;
    const [first, after, number] = message(seen, roles);
    switch (tape.pick(["message", "choice", "loop", "par"])) {
      case "choice": {
        const other = `other${names} where (${tape.pick([...seen[roles[0]], "1"])} < 3)`;
        // Both branches go on alike, so that nobody need be told.
        const [next, onward] = message(seen, roles);
        const rest = size > 2 ? `${head} ${next}. ${tail(onward)}` : "end";
        return `${head} { ${first}: ${rest}, ${other}: ${rest} }`;
      }
      case "loop": {
        const total = `total${names}`;
        const [more, , step] = message(told(after, roles, total), roles, "more");
        const loop = `rec T${size}(${total}: int = ${number} where (${total} < 7))`;
        return `${head} ${first}. ${loop}. ${head} { ${more}: T${size}(${total} + ${step}), stop: ${type(size - 2, told(after, roles, total))} }`;
      }
      case "par": {
        const others = pair();
        const [second, both] = message(seen, others);
        const joined = Object.fromEntries(ROLES.map((role) => [role, [...after[role], ...both[role]]]));
        return `par { ${head} ${first}, ${others.join(" -> ")} : ${second} }. ${type(size - 2, joined)}`;
      }
      default:
        return `${head} ${first}. ${type(size - 1, after)}`;
    }
  }
  return type(3 + tape.below(3), { A: [], B: [], C: [] });
}
