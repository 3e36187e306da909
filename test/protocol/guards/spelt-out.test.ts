// With few values, a guarded protocol can be spelt out: a label for each value, and no guard. The plain check of that
// is exact, and the solver must agree with it.
import { expect, test, vi } from "vitest";
import { fileCheckJson } from "../../../src/verify/check/format.js";
import { seeded } from "../support.js";
import { checked } from "./support.js";

type Known = Record<string, number>;

interface Branch {
  readonly to: string;
  readonly label: string;
  readonly name: string;
  readonly guard: string;
  readonly next: Next;
}

/** A string is the value with which the whole protocol goes round again. */
type Next = Choice | string | null;

interface Choice {
  readonly from: string;
  readonly branches: readonly Branch[];
}

const ROLES = ["A", "B", "C"];
const VALUES = [0, 1, 2];

function drawn(random: (limit: number) => number, loops: boolean): Choice {
  const pick = <Item>(items: readonly Item[]): Item => items[random(items.length)];
  // Branches often go on alike, or nearly all would be rejected for their labels alone.
  const script = Array.from({ length: 2 + random(3) }, () => random(6));
  const choice = (depth: number, seen: Record<string, string[]>): Next => {
    if (loops && depth === script.length && random(4) > 0) return pick(["n", "2 - n", "(n + 1) % 3", "0"]);
    if (depth === script.length || (depth > 1 && random(12) === 0)) return null;
    const line = random(8) === 0 ? random(6) : script[depth];
    const [from, to] = [ROLES[line % 3], ROLES[(line + 1 + Math.floor(line / 3)) % 3]];
    const name = `v${depth}`;
    const tested = pick([name, ...(seen[from] ?? [])]);
    const split = `${tested} ${pick(["==", "<", ">"])} 1`;
    const own = (): string =>
      pick([
        "true",
        `${name} ${pick(["==", "!=", "<=", ">="])} ${pick(seen[from] ?? ["1"])}`,
        `${name} != ${random(3)}`,
      ]);
    const guards = depth < 2 && random(3) > 0 ? [split, random(8) === 0 ? own() : `!(${split})`] : [own()];
    const after = { ...seen, [from]: [...(seen[from] ?? []), name], [to]: [...(seen[to] ?? []), name] };
    const branches = guards.map((guard, at) => ({
      to,
      label: `m${at}`,
      name,
      guard,
      next: choice(depth + 1, after),
    }));
    return { from, branches };
  };
  return choice(0, loops ? { A: ["n"], B: ["n"], C: ["n"] } : {}) as Choice;
}

function written(choice: Next): string {
  if (typeof choice === "string") return `X(${choice})`;
  const branch = ({ to, label, name, guard, next }: Branch): string =>
    `${choice?.from} -> ${to} : ${label}(${name}: 0 | 1 | 2) where (${guard}). ${written(next)}`;
  return choice ? `choice at ${choice.from} { ${choice.branches.map(branch).join(", ")} }` : "end";
}

function evaluated(expression: string, known: Known) {
  return new Function(...Object.keys(known), `return ${expression}`)(...Object.values(known));
}

/** `taken` gathers the branches, and the values of the loop, that some run comes to. */
function speltOut(choice: Next, known: Known, taken: Set<Branch | number>): string {
  if (!choice) return "end";
  if (typeof choice === "string") {
    taken.add(evaluated(choice, known));
    return `Round${evaluated(choice, known)}`;
  }
  const options = choice.branches.flatMap((branch) =>
    VALUES.flatMap((value) => {
      const all = { ...known, [branch.name]: value };
      if (!evaluated(branch.guard, all)) return [];
      taken.add(branch);
      return `${choice.from} -> ${branch.to} : ${branch.label}_${value}. ${speltOut(branch.next, all, taken)}`;
    }),
  );
  return options.length > 0 ? `choice at ${choice.from} { ${options.join(", ")} }` : "STUCK";
}

function branchesOf(choice: Next): Branch[] {
  if (typeof choice === "string") return [];
  return choice?.branches.flatMap((branch) => [branch, ...branchesOf(branch.next)]) ?? [];
}

function verdictSpeltOut(choice: Choice) {
  const taken = new Set<Branch | number>([0]);
  const rounds: string[] = [];
  for (const n of taken)
    if (typeof n === "number") rounds.push(`global Round${n} = ${speltOut(choice, { n }, taken)}`);
  if (rounds.some((round) => round.includes("STUCK"))) return "rejected";
  const outcome = checked(`${rounds.join("\n")}\nglobal G = Round0`).outcome;
  return outcome === "accepted" && branchesOf(choice).some((branch) => !taken.has(branch))
    ? "dead branch"
    : outcome;
}

test.each([false, true])(
  "the solver's verdicts are those of the protocol spelt out; loops: %s",
  { timeout: 600_000 },
  (loops) => {
    const seeds = loops ? 20 : 60;
    vi.stubEnv("RMP_TUI_SOLVER_LIMIT", "600000");
    const tally = { accepted: 0, rejected: 0, undecided: 0 };
    for (let seed = 1; seed <= seeds; seed++) {
      const choice = drawn(seeded(seed * 7919), loops);
      const text = `${loops ? "rec X(n = 0). " : ""}${written(choice)}`;
      const { outcome = "undecided", said, file, protocol } = checked(text);
      const [{ rejection, exploration }] = fileCheckJson(file).protocols;
      if (rejection) expect(rejection, text).not.toHaveProperty("run", null);
      // The engine takes that run, where each role has a local type.
      if (rejection && protocol) expect(exploration, text).not.toBeNull();
      tally[outcome]++;
      const expected = verdictSpeltOut(choice);
      // In a loop, a branch that is dead for a reason that no proof finds does no harm.
      if (outcome === "undecided" || (loops && expected === "dead branch")) continue;
      expect(outcome, `${text}\n${said.join("\n")}`).toBe(expected === "accepted" ? expected : "rejected");
    }
    expect(Math.min(tally.accepted, tally.rejected)).toBeGreaterThan(seeds / 10);
    expect(tally.undecided).toBeLessThan(seeds / 10);
  },
);
