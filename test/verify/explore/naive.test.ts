// `explore` against a search that has no reduction and no bound, and tells states apart by their whole history.
import { describe, expect, test } from "vitest";
import { apply, type Configuration, digest, forwardSteps, initial } from "../../../src/engine/index.js";
import { awaitedPairs } from "../../../src/engine/rules/receive.js";
import { outcomeOf, refusedThreads } from "../../../src/history/index.js";
import {
  interleaved,
  type LocalState,
  loadProgram,
  movesOf,
  type Program,
  statesFrom,
} from "../../../src/protocol/index.js";
import { finish } from "../../../src/support/index.js";
import { explore } from "../../../src/verify/index.js";
import { readerOf } from "../../language/files.js";
import { randomArms } from "../../protocol/naive-arms.js";
import { randomType } from "../../protocol/naive-implementability.js";
import { errorsOf, repeat, seeded } from "../../protocol/support.js";
import { verdictOf } from "./support.js";

type Below = (limit: number) => number;

const SAMPLES = Number(process.env.RMP_SAMPLES ?? 40);
const MOST_HISTORIES = 300;

/** A process of that type which may leave out sends, take arms in an order of its own, or fail on some order of messages. */
function processOf(start: LocalState, below: Below): string {
  let budget = 60;
  function write(from: LocalState, open: readonly LocalState[], isOwnOrder: boolean): string {
    if (from.fork?.arms.length && !isOwnOrder && below(2) === 0) {
      const arms = from.fork.arms.map((arm) => write(arm, [], false));
      return `par { ${arms.join(", ")} }. ${write(from.fork.next, open, false)}`;
    }
    const state = interleaved(from);
    if (state.kind === "end" || budget-- < 0) return "0";
    if (open.includes(state)) return `L${open.indexOf(state)}`;
    const [sends, receipts] = [movesOf(state, "send"), movesOf(state, "receive")];
    const isSend = sends.length > 0 && (receipts.length === 0 || below(4) > 0);
    const moves = isSend ? (below(3) === 0 ? [sends[below(sends.length)]] : sends) : receipts;
    const branches = new Map(moves.map(({ label, next }) => [label, next]));
    const written = [...branches].map(([label, next]) => {
      const fails = branches.size > 1 && below(14) === 0;
      return `"${label}": ${fails ? "assert false" : write(next, [...open, state], state.id < 0)}`;
    });
    return `rec L${open.length}. x ${isSend ? "<|" : "|>"} { ${written.join(", ")} }`;
  }
  return write(start, [], false);
}

function withCalls(below: Below): string {
  let labels = 0;
  const body = (roles: readonly string[], callees: readonly string[], left: number): string => {
    const from = roles[below(roles.length)];
    const to = roles.filter((role) => role !== from)[below(roles.length - 1)];
    const message = () => `m${labels++}() from ${from} to ${to};`;
    const call = `${from} calls ${callees[below(callees.length || 1)]}(${from}, ${to});`;
    const options = [
      () => message(),
      () => `${message()} ${message()}`,
      () => `choice at ${from} { ${message()} } or { ${callees.length > 0 ? call : message()} }`,
      () =>
        `rec L { choice at ${from} { ${callees.length > 0 ? call : message()} continue L; } or { ${message()} } }`,
      () => (callees.length > 0 ? call : message()),
    ];
    return left === 0 ? "" : `${options[below(options.length)]()} ${body(roles, callees, left - 1)}`;
  };
  return `(*# NestedProtocols #*)
    nested protocol M(role X, role Y) { ${body(["X", "Y"], [], 1)} }
    nested protocol N(role X, role Y; new role Z) { go() from X to Z; ${body(["X", "Y", "Z"], ["M"], 1)} }
    global protocol G(role A, role B, role C) { ${body(["A", "B", "C"], ["M", "N"], 2)} }`;
}

/** Null if the type has no local types, or none of what is wanted. */
function programOf(path: string, text: string, below: Below, isWanted: (program: Program) => boolean) {
  const header = `import "${path}"\n`;
  const load = (processes: string) =>
    loadProgram("p.mpst", { read: readerOf({ "p.mpst": header + processes, [path]: text }) });
  let bare: Program | undefined;
  errorsOf(() => {
    bare = load("");
  });
  if (!bare || bare.main.rejection || !isWanted(bare)) return null;
  const processes = bare.main.roles.flatMap(({ name, start }) =>
    below(3) === 0 ? [] : `process ${name} = accept k(x : G @ ${name}). ${processOf(start, below)}`,
  );
  const written = processes.join("\n").replace("accept", "request");
  return { text: `${text}\n${written}`, start: initial(load(written)) };
}

const waitsOnSeveral = ({ main }: Program): boolean =>
  [...statesFrom(main.roles.map(({ start }) => start))].some((state) => awaitedPairs(state).length > 1);

const SORTS: Record<string, (below: Below) => ReturnType<typeof programOf>> = {
  "several senders": (below) =>
    programOf("g.mpst", `global G = ${randomType(below, false).text}`, below, waitsOnSeveral),
  arms: (below) =>
    programOf("g.mpst", `global G = ${randomArms(below).text}`, below, ({ main }) => main.hasForks === true),
  calls: (below) => programOf("g.nuscr", withCalls(below), below, ({ main }) => main.hasForks === true),
};

/** The length of a shortest run that fails or deadlocks; "none" if there is none, and "more" if it gave up. */
function naiveSearch(start: Configuration): number | "none" | "more" {
  const seen = new Set<string>();
  let level = [start];
  for (let depth = 0; level.length > 0; depth++) {
    if (level.some((each) => outcomeOf(each, refusedThreads(each)).problems.length > 0)) return depth;
    if (seen.size > MOST_HISTORIES) return "more";
    level = level
      .flatMap((each) => forwardSteps(each, "decoupled").map((step) => apply(each, step)))
      .filter((each) => seen.size < seen.add(digest(each)).size);
  }
  return "none";
}

describe.each(Object.keys(SORTS))("programs with %s", (sort) => {
  test("get the naive verdict, and a proof only where longer queues find nothing", () => {
    const below = seeded(7);
    const counts = { proved: 0, bad: 0, samples: 0 };
    while (counts.samples < SAMPLES) {
      const sample = SORTS[sort](below);
      if (!sample) continue;
      const { text, start } = sample;
      const naive = naiveSearch(start);
      const short = finish(explore(start, { bound: 1, maxStates: 600 }));
      const long = finish(explore(start, { bound: 4, maxStates: 600 }));
      const unreduced = finish(explore(start, { bound: 4, maxStates: 300, reduce: false }));
      for (const verdict of [short, long]) {
        const isProved = verdict.kind === "ok" && verdict.allQueueSizes;
        if (isProved) expect([typeof naive, unreduced.kind === "bad"], text).toEqual(["string", false]);
        if (naive === "none") expect(verdict.kind, text).not.toBe("bad");
      }
      if (![long.kind, unreduced.kind].includes("limit")) expect(long.kind, text).toBe(unreduced.kind);
      if (typeof naive === "number" && long.kind === "bad" && long.run.shortest && long.run.loop.length === 0)
        expect(long.run.steps.length, text).toBe(naive);
      counts.proved += Number(short.kind === "ok" && short.allQueueSizes);
      counts.bad += Number(typeof naive === "number");
      counts.samples++;
    }
    expect(Math.min(counts.proved, counts.bad)).toBeGreaterThan(SAMPLES / 20);
  });
});

describe("twenty arms cost the sum of their states", () => {
  const calls = repeat(20, (n) => `G -> S${n} : ask. S${n} -> G : { ok, no }`, ", ");
  const type = `global P = rec X. C -> G : order. par { ${calls} }. G -> C : done. X`;

  test("to prove", () => {
    expect(verdictOf(type, { maxStates: 1000 })).toMatchObject({ kind: "ok", allQueueSizes: true });
  });

  test("to find a fault in the last", () => {
    const text = `${type}\nprocess Last = accept k(x : P @ S19). x |> ask. assert false`;
    expect(verdictOf(text, { maxStates: 1000 })).toMatchObject({ run: { kind: "assert" } });
  });
});

test("an arm that never ends hides nothing of the next", () => {
  const text = `global G = par { rec X. A -> B : m. B -> A : n. X, A -> C : o }
    process P = request k(x : G @ A). par { rec X. x <| m. x |> n. X, x <| o. if true then assert false else 0 }`;
  expect(verdictOf(text)).toMatchObject({ run: { kind: "assert" } });
});

test("a loop of calls has few states, though the new role of each may lag", () => {
  const text = `(*# NestedProtocols #*) nested protocol N(role X; new role W) { job() from X to W; }
    global protocol G(role A) { rec L { A calls N(A); continue L; } }`;
  const start = initial(loadProgram("p.nuscr", { read: readerOf({ "p.nuscr": text }) }));
  expect(finish(explore(start, { maxStates: 100 }))).toMatchObject({ kind: "ok", allQueueSizes: true });
});

test.each(["a", "b"])("a role that is not told of its arms may hear %s first", (label) => {
  const rest = (own: string, other: string) => `${own}: x |> ${other}. assert ${own !== label}`;
  const text = `global G = A -> B : { l: par { A -> L : a, B -> L : b }, r: A -> L : none }
    process Log = request k(x : G @ L). x |> { ${rest("a", "b")}, ${rest("b", "a")}, none: 0 }`;
  expect(verdictOf(text)).toMatchObject({ run: { kind: "assert" } });
});
