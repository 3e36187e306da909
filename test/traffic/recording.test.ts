// Any run, written as traces and shuffled, must come back as the same run; and damage to it must be found.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { apply } from "../../src/engine/apply.js";
import { type Configuration, findThread, valuesOf } from "../../src/engine/configuration.js";
import { forwardSteps } from "../../src/engine/enabled.js";
import { initial } from "../../src/engine/initial.js";
import { toJson } from "../../src/engine/values.js";
import { outcomeOf } from "../../src/history/problems.js";
import { receiptsNewestFirst } from "../../src/history/queue.js";
import type { Program } from "../../src/protocol/program.js";
import type { Json } from "../../src/support/json.js";
import { importTraces } from "../../src/traffic/traces/import.js";
import { concurrentType, globalType, TYPE_DECLARATIONS } from "../helpers/generator/protocols.js";
import { Tape } from "../helpers/generator/tape.js";
import { loadText } from "../helpers/load.js";
import { check, runForward, traceInput } from "../helpers/runtime.js";

interface Line {
  readonly role: string;
  readonly op: "send" | "receive";
  readonly peer: string;
  readonly label: string | null;
  readonly values: readonly Json[];
}

interface Run {
  readonly program: Program;
  readonly end: Configuration;
  /** Each role's records in their order, shuffled together. */
  readonly lines: readonly Line[];
  readonly tape: Tape;
}

/** Random runs of random protocols, some stopped early. A trace cannot hold code, so none is sent. */
const runs = fc
  .array(fc.noBias(fc.nat(55_439)), { minLength: 400, maxLength: 400 })
  .map((numbers) => {
    const tape = new Tape(numbers);
    const roles = ["A", "B", "C", "D"].slice(0, 2 + tape.below(3));
    const type = tape.oneIn(2) ? concurrentType(tape, roles, 6) : globalType(tape, roles, 6, false);
    return { tape, text: `${TYPE_DECLARATIONS}global G = ${type.replaceAll("<thunk>", "<int>")}` };
  })
  .filter(({ text }) => !text.includes("proc("))
  .map(({ tape, text }): Run => {
    const program = loadText(text);
    let end = initial(program);
    const byRole = new Map<string, Line[]>();
    for (let left = tape.oneIn(3) ? 3 + tape.below(12) : 80; ; left--) {
      // A trace cannot tell whether a run stopped before or after a Join.
      const steps = forwardSteps(end, "decoupled").filter(({ rule }) => left > 0 || rule === "Join");
      if (steps.length === 0) break;
      end = apply(end, tape.pick(steps));
      const action = end.newest;
      if (action?.kind !== "send" && action?.kind !== "receipt") continue;
      const message = action.kind === "send" ? action : action.message;
      const role = action.site.role.name;
      const op = action.kind === "send" ? "send" : "receive";
      const line = {
        role,
        op,
        peer: action.transition.peer.name,
        label: message.transition.label,
        values: valuesOf(message).map(toJson),
      } as const;
      byRole.set(role, [...(byRole.get(role) ?? []), line]);
    }
    const lines: Line[] = [];
    for (let files = [...byRole.values()]; files.length > 0; files = files.filter((file) => file.length > 0))
      lines.push(...tape.pick(files).splice(0, 1 + tape.below(3)));
    return {
      program,
      end,
      lines,
      tape,
      [fc.toStringMethod]: () => `${text}\n${JSON.stringify(lines)}`,
    } as Run;
  });

function historyByPair(state: Configuration): Record<string, unknown[]> {
  const history: Record<string, unknown[]> = {};
  for (const { message } of state.sessions.flatMap((session) => [...receiptsNewestFirst(state, session)])) {
    const { pair, label } = message.transition;
    const key = `${pair.from.name} ${pair.to.name}`;
    history[key] = [[label, valuesOf(message).map(toJson)], ...(history[key] ?? [])];
  }
  return history;
}

async function imported({ program }: Run, lines: readonly Line[]) {
  const input = traceInput("t", lines);
  const [session] = (await importTraces(program.main, [input])).sessions;
  const [verdict = { session: null, status: "ok" }] = (await check(program.main, input)).verdicts;
  expect(session?.verdict).toEqual(verdict);
  return { verdict, end: runForward(initial(program, { recordings: session?.recordings() })) };
}

function messagesAt(state: Configuration, location): number {
  let count = 0;
  for (let action = findThread(state, location)?.last; action; action = action.onThread)
    if (action.kind === "send" || action.kind === "receipt") count++;
  return count;
}

/** The lines at which the engine alone, given the records as they are, refuses a role or leaves it waiting. */
function stuckLines({ program }: Run, lines: readonly Line[]): string[] {
  const answers = lines.map((line, index) => ({ ...line, at: `t:${index + 1}` }));
  const recordings = new Map<string, typeof answers>();
  for (const answer of answers) recordings.set(answer.role, [...(recordings.get(answer.role) ?? []), answer]);
  const end = runForward(initial(program, { recordings }));
  return end.system.sites.flatMap(({ role, location }) => {
    const played = messagesAt(end, location);
    return recordings.get(role.name)?.[played]?.at ?? [];
  });
}

const hasAllRoles = ({ program }: Run, lines: readonly Line[]): boolean =>
  new Set(lines.map(({ role }) => role)).size === program.main.roles.length;

const SETTINGS = { seed: 6, endOnFailure: true, numRuns: Number(process.env.RMP_RUNS ?? 300) };

describe("a run recorded as traces", () => {
  it("comes back with the same history for each pair", async () => {
    const property = fc.asyncProperty(runs, async (run) => {
      fc.pre(hasAllRoles(run, run.lines));
      const { verdict, end } = await imported(run, run.lines);
      const { status } = outcomeOf(run.end);
      expect(historyByPair(end)).toEqual(historyByPair(run.end));
      expect([outcomeOf(end).status, verdict.status]).toEqual([
        status,
        status === "done" ? "ok" : "incomplete",
      ]);
    });
    await fc.assert(property, SETTINGS);
  });

  it("is explained when any of its roles logged nothing", async () => {
    const property = fc.asyncProperty(runs, async (run) => {
      const logged = run.program.main.roles.filter(() => run.tape.oneIn(2)).map(({ name }) => name);
      const lines = run.lines.filter(({ role }) => logged.includes(role));
      fc.pre(lines.length > 0);
      const { verdict, end } = await imported(run, lines);
      expect(outcomeOf(run.end).status === "done" ? ["ok"] : ["ok", "incomplete"]).toContain(verdict.status);
      expect(outcomeOf(end).status).not.toBe("violation");
      for (const { role, location } of end.system.sites.filter(({ role }) => logged.includes(role.name)))
        expect(messagesAt(end, location)).toBeGreaterThanOrEqual(
          lines.filter((line) => line.role === role.name).length,
        );
    });
    await fc.assert(property, SETTINGS);
  });

  it.each(["drop", "swap"] as const)("is reported where the engine sticks after a %s", async (damage) => {
    let reported = 0;
    const property = fc.asyncProperty(runs, async (run) => {
      const lines = [...run.lines];
      const at = run.tape.below(lines.length);
      const next = lines.findIndex((line, index) => index > at && line.role === lines[at]?.role);
      if (damage === "drop") lines.splice(at, 1);
      else if (next >= 0) [lines[at], lines[next]] = [lines[next], lines[at]];
      fc.pre(hasAllRoles(run, lines));
      const { verdict, end } = await imported(run, lines);
      const stuck = stuckLines(run, lines);
      if (stuck.length === 0) return void expect(["ok", "incomplete"]).toContain(verdict.status);
      reported++;
      expect(stuck).toContain(verdict.at);
      // Arms may go in any order, so each role's records can be legal, and together make a circle of waits.
      if (run.program.main.hasForks && verdict.status === "deadlock")
        return void expect(outcomeOf(end).status).toBe("deadlock");
      expect(["violation", "mismatch", "unsent"]).toContain(verdict.status);
      expect(outcomeOf(end).problems.map((problem) => problem.at)).toContain(verdict.at);
      if (damage === "swap")
        expect(`${verdict.at} ${verdict.message}`).toMatch(new RegExp(`t:(${at + 1}|${next + 1})\\b`));
    });
    await fc.assert(property, SETTINGS);
    expect(reported).toBeGreaterThan(SETTINGS.numRuns / 3);
  });

  it("is reported at the line that was altered", async () => {
    const property = fc.asyncProperty(runs, async (run) => {
      fc.pre(outcomeOf(run.end).status === "done");
      const at = run.tape.below(run.lines.length);
      const { role, op, values } = run.lines[at];
      const change = run.tape.pick<Partial<Line>>([
        { label: "other" },
        { peer: role },
        { op: op === "send" ? "receive" : "send" },
        { values: [...values.slice(1), typeof values[0] === "number" ? values[0] + 1 : "altered"] },
      ]);
      const { verdict } = await imported(run, run.lines.with(at, { ...run.lines[at], ...change }));
      expect(["violation", "mismatch"]).toContain(verdict.status);
      // Of a send and a receipt that differ, nobody can tell which is wrong, so both are named.
      expect(`${verdict.at} ${verdict.message}`).toMatch(new RegExp(`t:${at + 1}\\b`));
    });
    await fc.assert(property, SETTINGS);
  });
});
