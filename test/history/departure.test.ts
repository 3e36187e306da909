import { expect, test } from "vitest";
import { Debugger } from "../../src/debugger/debugger.js";
import { goToRejection, stateOf } from "../../src/debugger/index.js";
import { enabled, initial, stepName } from "../../src/engine/index.js";
import { advance, compare, firstMoment, type Moment, moveOf, outcomeOf } from "../../src/history/index.js";
import { loadText } from "../helpers/load.js";

const BLIND = "global G = rec X. A -> B : {l: C -> D : x. X, r: C -> D : y. X}";

function stepNamed({ configuration }: Moment, name: string) {
  const step = enabled(configuration, "decoupled").find((each) => stepName(each) === name);
  if (!step) throw new Error(`${name} is not enabled`);
  return step;
}

const take = (start: Moment, names: string) =>
  names.split(", ").reduce((moment, name) => advance(moment, stepNamed(moment, name)), start);
const causes = ({ configuration }: Moment) => outcomeOf(configuration).problems.map(({ cause }) => cause);

test("the step that leaves the global type is a problem, and no swap, until it is undone", () => {
  const start = firstMoment(initial(loadText(BLIND)));
  const inside = take(start, "Init A B C D, Sel A l, Bra B, Sel C x, Bra D, Sel C y");
  expect(causes(inside)).toEqual([]);
  const move = moveOf(inside, stepNamed(inside, "Sel A l"));
  expect(compare(move).order).toBe("outside");
  expect(outcomeOf(move.after.configuration)).toMatchObject({
    status: "violation",
    problems: [
      { cause: "departure", message: expect.stringMatching(/^A sends l to B, which leaves the global type/) },
    ],
  });
  expect(causes(take(inside, "Sel A r"))).toEqual([]);
  expect(causes(take(move.after, "RollOut C, RSel C"))).toEqual([]);
  expect(causes(take(start, "Init A B C D, Sel A r, Sel C x"))).toEqual(["departure"]);
});

test("the debugger goes to the run that rejects a protocol, if the processes will take it", () => {
  const open = (text: string) => Debugger.start(loadText(text), {});
  const generated = open(BLIND);
  expect(goToRejection(generated)).toBe("G is rejected: this run leaves the global type");
  expect(stateOf(generated).problems).toMatchObject([{ cause: "departure" }]);
  const stubborn = open(`${BLIND}
    process P = request k(x : G @ A). rec X. x <| l. X
    process Q = accept k(x : G @ C). rec X. x <| x. X`);
  expect(goToRejection(stubborn)).toMatch(/:explore/);
  expect(goToRejection(open("global G = A -> B : m"))).toBeUndefined();
});
