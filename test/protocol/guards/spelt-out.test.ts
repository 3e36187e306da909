// With few values, a guarded protocol can be spelt out: a label for each value, and no guard. The plain check of that
// is exact, and the solver must agree with it.
import { expect, test, vi } from "vitest";
import { seeded } from "../support.js";
import { checked } from "./support.js";

type Known = Record<string, number>;

interface Branch {
  readonly to: string;
  readonly label: string;
  readonly name: string;
  readonly guard: string;
  readonly next: Choice | null;
}

interface Choice {
  readonly from: string;
  readonly branches: readonly Branch[];
}

const ROLES = ["A", "B", "C"];
const VALUES = [0, 1, 2];
const SEEDS = Number(process.env.RMP_SEEDS ?? 60);

function drawn(random: (limit: number) => number): Choice {
  const pick = <Item>(items: readonly Item[]): Item => items[random(items.length)];
  // Branches often go on alike, or nearly all would be rejected for their labels alone.
  const script = Array.from({ length: 2 + random(3) }, () => random(6));
  const choice = (depth: number, seen: Record<string, string[]>): Choice | null => {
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
  return choice(0, {}) as Choice;
}

function written(choice: Choice | null): string {
  const branch = ({ to, label, name, guard, next }: Branch): string =>
    `${choice?.from} -> ${to} : ${label}(${name}: 0 | 1 | 2) where (${guard}). ${written(next)}`;
  return choice ? `choice at ${choice.from} { ${choice.branches.map(branch).join(", ")} }` : "end";
}

function speltOut(choice: Choice | null, known: Known, taken: Set<Branch>): string {
  if (!choice) return "end";
  const options = choice.branches.flatMap((branch) =>
    VALUES.flatMap((value) => {
      const all = { ...known, [branch.name]: value };
      if (!new Function(...Object.keys(all), `return ${branch.guard}`)(...Object.values(all))) return [];
      taken.add(branch);
      return `${choice.from} -> ${branch.to} : ${branch.label}_${value}. ${speltOut(branch.next, all, taken)}`;
    }),
  );
  return options.length > 0 ? `choice at ${choice.from} { ${options.join(", ")} }` : "STUCK";
}

function branchesOf(choice: Choice | null): Branch[] {
  return choice?.branches.flatMap((branch) => [branch, ...branchesOf(branch.next)]) ?? [];
}

test("the solver's verdicts are those of the protocol spelt out", { timeout: 600_000 }, () => {
  vi.stubEnv("RMP_TUI_SOLVER_LIMIT", "600000");
  const tally = { accepted: 0, rejected: 0, undecided: 0 };
  for (let seed = 1; seed <= SEEDS; seed++) {
    const choice = drawn(seeded(seed * 7919));
    const taken = new Set<Branch>();
    const plain = speltOut(choice, {}, taken);
    const isFaulty = plain.includes("STUCK") || taken.size < branchesOf(choice).length;
    const expected = isFaulty ? "rejected" : checked(plain).outcome;
    const { outcome = "undecided", said } = checked(written(choice));
    tally[outcome]++;
    if (outcome === "undecided") expect(said.join()).toContain("a local type cannot let values decide");
    expect(outcome === "undecided" ? "accepted" : outcome, `${written(choice)}\n${said.join("\n")}`).toBe(
      expected,
    );
  }
  expect(Math.min(tally.accepted, tally.rejected)).toBeGreaterThan(SEEDS / 6);
});
