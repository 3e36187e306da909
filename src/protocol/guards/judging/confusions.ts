// What is said of two runs that a role cannot tell apart.
import { printExpression, printMessageType } from "../../../language/index.js";
import { error } from "../../../support/index.js";
import type { Condition } from "../../protocol.js";
import { describeRun, type SolverQuestion, showSent } from "./questions.js";
import { movesIn } from "./showing.js";
import type { Stage, StageStep } from "./stages.js";

type Sort = "send" | "end" | "mixed" | "race";

/** The role may take `step` in the first run. The second is at `stage`, and has `instead` or nothing more for it. */
export function confusion(
  role: string,
  sort: Sort,
  step: StageStep,
  stage: Stage,
  instead: StageStep | null,
): SolverQuestion {
  const { term } = step.message;
  const other = instead?.message.term;
  const isSend = term.from === role;
  const due = other ? printMessageType({ ...other, guard: undefined }) : "";
  const refusal =
    other?.guard && other.label === term.label && other.to === term.to
      ? `the guard ${printExpression(other.guard, 120)} refuses that`
      : `it must send ${due} to ${other?.to}`;
  const [condition, code, second] = (
    {
      send: ["send-validity", "blind-choice", refusal],
      end: isSend
        ? ["send-validity", "blind-choice", "it never acts again"]
        : ["nobody-left-waiting", "left-waiting", "it is left waiting for ever"],
      mixed: ["no-mixed-state", "unprojectable", `it must wait for ${due} from ${other?.from}`],
      race: [
        "receive-validity",
        "unprojectable",
        `that message can arrive first where ${other?.from}'s ${due} is due`,
      ],
    } satisfies Record<Sort, [Condition, string, string]>
  )[sort];
  return {
    whether: `${role} can always tell from what it has seen that it may ${isSend ? "send" : "take"} this message`,
    span: term.span,
    breach: { role, condition },
    show: (witness) => {
      const moves = movesIn(witness, 1);
      if (!isSend && sort === "end")
        return { moves, role, ending: stage.steps.length === 0 ? "deadlock" : "starvation" };
      const values = witness.at(-1)?.sent ?? [];
      return {
        moves: [...moves, { op: isSend ? "send" : "receive", step, values }],
        role,
        ending: "departure",
      };
    },
    explain: (witness) => {
      const message = showSent(term.label, witness.at(-1)?.sent ?? []);
      const first = isSend
        ? `it may send ${message} to ${term.to}`
        : `it waits for ${message} from ${term.from}`;
      const [one, another] = [0, 1].map((run) => describeRun(witness, run) || "the start");
      return {
        ...error(
          code,
          `${role} cannot tell two runs apart by their values: in one ${first}, and in the other ${second}`,
          term.span,
          `the one run: ${one}; the other: ${another}`,
        ),
        related: other && other !== term ? [{ message: "the other run is here", span: other.span }] : [],
      };
    },
  };
}
