import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Explanation, Result, Run } from "../../src/index.js";
import { programs } from "../helpers/generator/index.js";
import { example, opened, written } from "./support.js";

const why = (run: Run, what = ""): Explanation => run.perform(`why ${what}`)[0] as Explanation;
const texts = ({ causes }: Explanation): string[] => causes.map(({ text }) => text);

/** The rows from the first down to the one with that text. */
function pathTo({ causes }: Explanation, text: string): string[] {
  const path: string[] = [];
  for (let row = causes.find((one) => one.text.includes(text)); row; row = causes[row.parent ?? -1])
    path.unshift(row.text);
  return path;
}

describe("why follows a value", () => {
  test("from the failure, through messages and loop state, to the first charge", () => {
    const answer = why(example("double-charge", "explore"));
    expect(pathTo(answer, "charge(1, 30) gave amount")).toEqual([
      "Cust: assert total == price is false: total = 60, price = 30",
      "Shop → Customer confirmed(60) gave total = 60",
      "Bank → Shop paid(60) gave total = 60",
      "Psp computed taken + amount = 60: taken = 30, amount = 30",
      "Psp set taken = 30 from taken + amount: taken = 0, amount = 30",
      "Shop → Bank charge(1, 30) gave amount = 30",
    ]);
    expect(texts(answer)).toContain("Psp found that key == lastKey is false: key = 2, lastKey = 1");
    expect(texts(answer).join()).not.toMatch(/reserve|ship/);
    expect(answer.causes[0].values).toEqual([
      { name: "total", value: 60 },
      { name: "price", value: 30 },
    ]);
    expect(answer.before.count).toBe(21);
  });

  test("and each row's event is the one that did it", () => {
    const run = example("double-charge", "explore");
    for (const { action, event } of why(run).causes.filter((row) => row.action)) {
      const [thread, ordinal] = action.split("#");
      const counts = [event - 1, event].map((at) => {
        run.execute(`goto ${at}`);
        return run.state().threads.find(({ location }) => location === thread).actions;
      });
      expect(counts).toEqual([Number(ordinal) - 1, Number(ordinal)]);
    }
  });

  test("over a long loop, which it folds, to its start", () => {
    const run = written(
      `global G = A -> B : <int>. rec X. A -> B : { more: X, stop(int): end }
      process P = request k(x : G @ A). x!<13>. rec L(i = 0). if i < 500 then x <| more. L(i + 1) else x <| stop(i)
      process Q = accept k(y : G @ B). y?(n). rec L. y |> { more: L, stop(i): assert n + i == 0 }`,
      "run",
    );
    const answer = why(run);
    expect(answer.causes.length).toBeLessThan(15);
    expect(pathTo(answer, "set i = 0").slice(-3)).toEqual([
      "P set i = 498 from i + 1: i = 497",
      "… 497 earlier steps of the same kind",
      "P set i = 0",
    ]);
    expect(texts(answer)).toContain("A → B 13 gave n = 13");
  });

  test("out of the arms of a par, and into code that captured it", () => {
    const arms = written(
      `global G = par { A -> B : l(int), A -> B : r(int) }. end
      process P = request k(x : G @ A). let n = 2. par { x <| l(n + 1), x <| r(7) }. 0
      process Q = accept k(y : G @ B). par { y |> l(a), y |> r(b) }. assert a == 0`,
      "run",
    );
    expect(pathTo(why(arms), "set n").slice(1)).toEqual([
      "A → B l(3) gave a = 3",
      expect.stringContaining("computed n + 1 = 3"),
      "P set n = 2",
    ]);
    const code = written(
      `
      global G = A -> B : <int>. B -> A : <thunk>
      process P = request k(x : G @ A). x!<4>. x?(f). f(*)
      process Q = accept k(y : G @ B). y?(n). y!<{{ assert n == 5 }}>`,
      "run",
    );
    expect(pathTo(why(code), "gave n = 4")).toHaveLength(3);
  });

  test("that a guard compares with, back to the message that named it", () => {
    const run = written(
      `global G = A -> B : ask(asked: int). B -> A : give(given: int) where given <= asked
      process P = request k(x : G @ A). x <| ask(20). x |> give(n)
      process Q = accept k(y : G @ B). y |> ask(a). y <| give(30)`,
      "run",
    );
    expect(texts(why(run))).toEqual([
      expect.stringContaining("given = 30, asked = 20"),
      "A → B ask(20) gave a = 20",
    ]);
  });

  test("through live code, saying that it guesses", () => {
    const answer = why(example("live-ping", "step 4"), "last");
    expect(answer.causes[0].source).toContain("await s.select");
    expect(answer.causes[1]).toMatchObject({
      kind: "guess",
      text: expect.stringMatching(/pong\(\d+\) may have given/),
    });
  });

  test("of every variable of any program to a row that made that very value", () => {
    let compared = 0;
    const check = ({ text }, steps: number): void => {
      const run = written(text, `step ${steps}`);
      const names = new Set(text.match(/\b[a-z]\w*/g));
      for (const { location } of run.state().threads)
        for (const name of names) {
          let answer: Explanation;
          try {
            answer = why(run, `var ${location} ${name}`);
          } catch (failure) {
            expect(failure.name).toBe("CommandError");
            continue;
          }
          const [asked, origin] = answer.causes;
          // What code has captured is followed by way of that code.
          if (asked.kind !== "action" || !origin || /\{\{|\\/.test(origin.text)) continue;
          expect(origin.values[0]?.value).toEqual(asked.values[0].value);
          compared++;
        }
    };
    fc.assert(fc.property(programs(["simple", "concurrent", "faulty"]), fc.nat(12), check), {
      seed: 1,
      numRuns: 60,
    });
    expect(compared).toBeGreaterThan(40);
  });
});

describe("why draws who waits for whom", () => {
  test("in a circle", () => {
    const run = written(
      `process P = request k(x : Q?<int>. end). x?(n)
      process Q = accept k(y : P?<int>. end). y?(n)`,
      "run",
    );
    expect(run.execute("why").slice(1, 3)).toEqual(["╭▶ P ─ waits for ─▶ Q", "╰─ Q ─ waits for ─▶ P"]);
  });

  test("and goes on to the choice by which the peer left", () => {
    const run = written("global G = A -> B : { yes: B -> C : ship, no: end }", "step\ndo AS A B no");
    expect(texts(why(run))).toEqual([expect.stringContaining("C waits for B"), "A → B no picked the branch"]);
  });

  test("and names an accept that waits on another name", () => {
    const run = written(`global G = A -> B : order
      process A1 = request k(x : G @ A). x <| order
      process B1 = accept shop(y : G @ B). y |> order`);
    expect(why(run).waits).toEqual([{ thread: "A1", for: ["B"] }]);
    expect(texts(why(run))[0]).toContain("B1 accepts as B, but on shop");
  });
});

test("why of traffic leads with the rule, the message and the one that it conflicts with", () => {
  const { causes } = why(opened("fixtures/recordings/mcp-two-responses.jsonl", "goto start"));
  expect(causes[0].text).toMatch(/^A request must get only one response/);
  expect(causes.slice(1, 3)).toMatchObject([
    { kind: "message", at: expect.stringMatching(/:17$/), event: 18 },
    { kind: "earlier", at: expect.stringMatching(/:16$/), event: 17 },
  ]);
  expect(causes.at(-1)).toMatchObject({ kind: "rule", at: expect.stringMatching(/mcp-session.mpst:\d+$/) });
});

test("every row of any program's answer stands in its past, at an event of the log", () => {
  const check = ({ text }): void => {
    const run = written(text, "step 30");
    if (run.state().threads.every(({ actions }) => actions === 0)) return;
    const { causes } = why(run);
    const [{ actions }] = run.perform("why all") as Extract<Result, { kind: "why-all" }>[];
    const past = actions.map(({ name }) => name);
    const isDone = run.state().problems.length === 0;
    for (const { action, event } of causes.filter((row) => row.action)) {
      expect(event).toBeGreaterThan(0);
      // A problem may also be explained by a message that has yet to be received.
      if (isDone) expect(past).toContain(action);
    }
  };
  fc.assert(fc.property(programs(), check), { seed: 2, numRuns: 150 });
});

test("with no problem, why explains the newest action", () => {
  expect(why(example("two-pairs", "step 2")).subject).toBe("Ben#1");
  expect(() => why(example("two-pairs"))).toThrow("no action has been taken yet");
});

test("why all lists the whole causal past with source lines, and nothing independent of it", () => {
  expect(example("two-pairs", "run").execute("why all Dan#2")).toEqual([
    "All before Dan#2:",
    ...["Cat#1 Out C → D 10", expect.stringMatching(/two-pairs.mpst:13:40 {2}process Cat/)],
    ...["Dan#1 In C → D 10", expect.stringMatching(/two-pairs.mpst:14:40 {2}process Dan/)],
    ...["Dan#2 Out D → C 20", expect.stringMatching(/two-pairs.mpst:14:47 {2}process Dan/)],
  ]);
});

test.each([
  ["three-buyer-as-printed", "violation", "4 actions led here: Alice#1-2, Seller#1-2"],
  ["late-delegation", "deadlock", "2 actions led here: Boss#1, Worker#1"],
])("why counts what came before the problem of %s", (name, status, summary) => {
  const lines = example(name, "run").execute("why");
  expect([lines[0], lines.at(-1)]).toEqual([`Why the ${status}:`, expect.stringContaining(summary)]);
});

describe("why follows a field", () => {
  const billing = (bill: string) =>
    written(
      `global Shop = Cart -> Pricing : quote(any). Pricing -> Pay : bill(any). Pay -> Cart : receipt(any)
       process C = request k(x : Shop @ Cart). let qty = 3. let note = "gift".
         x <| quote({ note: note, lines: [{ qty: qty }], a: 1, b: 2, c: 3, d: 4 }). x |> receipt(paid). assert paid == 60
       process P = accept k(x : Shop @ Pricing). x |> quote(o). let tax = 7. let bill = ${bill}. x <| bill(bill)
       process Y = accept k(x : Shop @ Pay). x |> bill(b). x <| receipt(b.sum)`,
      "run",
    );
  const endings = (run: Run): string[] => texts(why(run)).map((text) => text.replace(/^.* gave /, "gave "));

  test("alone, through messages, variables, records and lists", () => {
    expect(endings(billing("{ who: o.note, tax: tax, sum: o.lines[0].qty + 20 }")).slice(1)).toEqual([
      "gave paid = 23",
      "gave b.sum = 23",
      "P set bill.sum = 23 from o.lines[0].qty + 20: o.lines[0].qty = 3",
      "gave o.lines[0].qty = 3",
      "C set qty = 3",
    ]);
  });

  test("and shows every field that is read of one message", () => {
    expect(endings(billing("{ sum: o.a + o.b + o.c + o.d }")).slice(-4)).toEqual(
      ["o.a = 1", "o.b = 2", "o.c = 3", "o.d = 4"].map((text) => `gave ${text}`),
    );
  });

  test("into the side of a condition that made the record", () => {
    const found = endings(billing("if tax > 5 then { sum: o.a, tax: o.b } else o"));
    expect(found).toContain("P set bill.sum = 1 from o.a");
    expect(found).toContain("P found that tax > 5 is true: tax = 7");
    expect(found.join()).not.toContain("o.b = 2");
  });
});

test("why follows a variable of the protocol's own loop to the messages that changed it", () => {
  const run = written(
    `global Quota = rec Round(left: int = 20).
       A -> B : { take(n: int) where n <= left: Round(left - n), note(n: int): Round(left), done }
     process Ann = request k(x : Quota @ A). x <| take(8). x <| note(1). x <| take(9). x <| take(4). x <| done`,
    "run",
  );
  const answer = why(run);
  const loop = answer.causes.findIndex(({ kind }) => kind === "loop");
  expect(answer.causes[loop].text).toBe(
    "the protocol's loop has left = 3: it starts at 20, and a round makes it left - n",
  );
  expect(answer.causes.filter(({ parent }) => parent === loop).map(({ text }) => text)).toEqual([
    "A → B take(9) gave n = 9",
    "A → B take(8) gave n = 8",
  ]);
});
