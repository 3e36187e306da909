import { describe, expect, test } from "vitest";
import {
  apply,
  type Configuration,
  forwardSteps,
  initial,
  type Receipt,
  type Send,
} from "../../src/engine/index.js";
import { departures, outcomeOf } from "../../src/history/index.js";
import { type Act, describeAct, type Program } from "../../src/protocol/index.js";
import { finish } from "../../src/support/index.js";
import { explore, replayCounterexample } from "../../src/verify/index.js";
import { loadText } from "../helpers/load.js";
import { type Event, eventsOf, isRunOf, randomArms } from "./naive-arms.js";
import { errorsOf, faultsOf, locals, project, seeded } from "./support.js";

describe("a role that is not told of the branch that holds its arms", () => {
  const audited = (other: string) => `A -> B : {l: par {A -> L : a, B -> L : b}, r: ${other}}`;

  test("learns of it from the first message of either", () => {
    expect(project(audited("A -> L : none")).rejection).toBeNull();
    expect(locals(audited("A -> L : none")).L).toBe(
      "&{A?a: par {end, B&{b: end}}. end, B?b: par {A&{a: end}, end}. end, A?none: end}",
    );
  });

  test("is left waiting in a branch without it, unless it is optional", () => {
    expect(project(audited("end")).rejection?.run).toMatchObject({
      ending: "deadlock",
      role: { name: "L" },
      shortest: true,
    });
    expect(project(`global G(A, B, optional L) = ${audited("end")}`).rejection).toBeNull();
  });

  test("can take a later message for the first of an arm", () => {
    const { rejection } = project(audited("A -> L : none. B -> L : b"));
    expect(rejection?.faults.map(({ condition }) => condition)).toEqual(["receive-validity"]);
    expect(rejection?.run?.acts.map(describeAct).at(-1)).toBe("L receives b from B");
  });

  test("keeps the guards of each arm, and of what follows", () => {
    const text = `global G = A -> B : { l(n: int) where n > 0:
      par { A -> L : a(i: int) where i == n. L -> A : c(k: int) where k > i, B -> L : b(j: int) where j == n }.
      L -> B : sum(s: int) where s == k + j, r: A -> L : none }`;
    expect(finish(explore(initial(loadText(text)))).kind).toBe("ok");
  });

  test("is not supported where two branches begin alike for it", () => {
    expect(faultsOf(audited("A -> L : a")).map(({ code }) => code)).toEqual(["not-supported"]);
  });
});

test("a branch that begins with a par is chosen by the first message of any arm", () => {
  const type = "choice at A { par {A -> B : a, A -> C : b}, A -> B : no. A -> C : no }";
  expect(project(type).rejection).toBeNull();
  expect(locals(type).A).toBe("+{B!a: C+{b: end}, C!b: B+{a: end}, B!no: C+{no: end}}");
  expect(faultsOf(type.replace("A -> C : b", "B -> C : b")).map(({ code }) => code)).toEqual([
    "wrong-chooser",
  ]);
});

describe("a par that begins a branch", () => {
  const scan = (guard: string, limit: string): string => `global G = U -> A : scan(n: int) where n > 0.
    choice at A {
      par { A -> B : size(s: int) where ${guard},
            rec X. A -> C : { page(p: int) where p < n: C -> A : read. X, last: end } }.
      A -> U : total(t: int) where t == s,
      A -> B : no. A -> C : no. A -> U : none }
    process A = accept k(x : G @ A). x |> scan(n).
      x <| page(0). x <| size(n). x |> read. x <| page(${limit}). x |> read. x <| last. x <| total(n)`;

  test("may have an arm that begins with a loop", () => {
    const type = "choice at A { par {rec X. A -> B : {m: X, e: end}, A -> C : b}, A -> B : no. A -> C : no }";
    expect(project(type).rejection).toBeNull();
    expect(locals(type).B).toBe("A&{m: rec X. A&{m: X, e: end}, e: end, no: end}");
  });

  test("holds its guards in the first message, in later rounds and after the join", () => {
    const verdicts = [scan("s == n", "n - 1"), scan("s == n", "n"), scan("s < n", "0")].map(
      (text) => finish(explore(initial(loadText(text)))).kind,
    );
    expect(verdicts).toEqual(["ok", "bad", "bad"]);
  });
});

test.each(["par {rec X. A -> B : m. X, C -> D : n}", "par {C -> D : n, rec X. A -> B : m. X}"])(
  "nothing can follow %s",
  (type) => {
    expect(project(type).rejection).toBeNull();
    expect(faultsOf(`${type}. D -> C : o`).map(({ code }) => code)).toEqual(["endless-arm"]);
  },
);

test("a fault in one arm has a shortest run, which leaves the others out", () => {
  const { rejection } = project("par {A -> B : a. B -> A : b, A -> B : {l: C -> A : x, r: C -> A : y}}");
  expect(rejection?.run).toMatchObject({ ending: "departure", shortest: true, acts: { length: 2 } });
});

describe("against a naive reading of arms", () => {
  const below = seeded(5);
  const samples = Array.from({ length: Number(process.env.RMP_SAMPLES ?? 500) }, () =>
    randomArms(below),
  ).flatMap(({ text, start }) => {
    let program: Program | undefined;
    errorsOf(() => {
      program = loadText(`global G = ${text}`);
    });
    return program ? { text, start, program, rejection: program.main.rejection } : [];
  });

  const eventOf = ({ op, pair, label }: Omit<Act, "payload">): Event =>
    `${pair.from.name}>${pair.to.name}${op === "send" ? "!" : "?"}${label}`;

  /** Each way on to the next message. */
  function movesOf(start: Configuration): [Event, Configuration][] {
    const after = forwardSteps(start, "decoupled").map((step) => apply(start, step));
    const silent = after.find(({ newest }) => newest?.kind !== "send" && newest?.kind !== "receipt");
    if (silent) return movesOf(silent);
    return after.map((next) => {
      const { kind, transition } = next.newest as Send | Receipt;
      return [eventOf({ ...transition, op: kind === "send" ? "send" : "receive" }), next];
    });
  }

  test("the samples are of every sort", () => {
    const endings = samples.map(({ rejection }) => rejection?.run?.ending ?? "accepted");
    expect(new Set(endings).size).toBe(4);
    expect(endings.filter((ending) => ending === "accepted").length).toBeGreaterThan(samples.length / 5);
  });

  test("a step is a departure exactly when it leaves the type, and no accepted type has one", () => {
    for (const { text, start, program, rejection } of samples)
      for (let walk = 0; walk < 3; walk++) {
        const events: Event[] = [];
        for (let moves = movesOf(initial(program)); moves.length > 0 && events.length < 12; ) {
          const [event, next] = moves[below(moves.length)];
          events.push(event);
          const isInside = isRunOf(start, events);
          expect(
            [departures(next).length === 0, isInside || rejection !== null],
            `${text}\n${events}`,
          ).toEqual([isInside, true]);
          moves = isInside ? movesOf(next) : [];
        }
      }
  });

  test("the roles of an accepted type never get stuck, and can take each of its runs", () => {
    for (const { text, start, program } of samples.filter(({ rejection }) => !rejection)) {
      const verdict = finish(explore(initial(program), { bound: 2, reduce: false, maxStates: 300 }));
      expect(verdict.kind, text).not.toBe("bad");
      // Once the first message of such a par is sent, its receiver takes that before any other.
      if (text.includes("{par")) continue;
      let [term, configuration] = [start, initial(program)];
      for (
        let length = 0, events = eventsOf(term);
        length < 12 && events.length > 0;
        length++, events = eventsOf(term)
      ) {
        const [event, rest] = events[below(events.length)];
        const move = movesOf(configuration).find(([own]) => own === event);
        expect(move, `${text}\n${event}`).toBeDefined();
        [term, configuration] = [rest, move?.[1] as Configuration];
      }
    }
  });

  test("the run of a rejected type can be taken, and goes wrong", () => {
    for (const { text, start, program, rejection } of samples.filter(({ rejection }) => rejection)) {
      const end = replayCounterexample(initial(program))?.end;
      expect(end, text).toBeDefined();
      if (!end) continue;
      const { acts, ending } = rejection?.run ?? { acts: [] };
      const events = acts.map(eventOf);
      expect([isRunOf(start, events.slice(0, -1)), isRunOf(start, events)], text).toEqual([
        true,
        ending !== "departure",
      ]);
      if (ending === "deadlock")
        expect([forwardSteps(end, "decoupled").length, outcomeOf(end).status === "done"], text).toEqual([
          0,
          false,
        ]);
      if (ending === "starvation")
        expect(finish(explore(end, { maxStates: 2000 })).kind, text).not.toBe("ok");
    }
  });
});
