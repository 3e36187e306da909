import type { Answer } from "../answer.js";
import { fromJson } from "../values.js";
import type { Code, Formula } from "./code.js";

/** Roles that are not terms have one variable: their endpoint. */
export const OWN_ENDPOINT: Formula = [{ op: "variable", depth: 1 }];

/** The code of one answer of live code or a trace. After it, the thread is `rest` again. */
export function answerCode(answer: Answer, rest: Code): Code {
  const { span } = rest;
  const origin = { kind: "answer", answer } as const;
  switch (answer.op) {
    case "send": {
      const values =
        answer.values?.map((json): Formula => [{ op: "constant", value: fromJson(json) }]) ?? null;
      const offers = [{ label: answer.label, peer: answer.peer, values, next: rest, span }];
      return { kind: "send", origin, span, scope: null, endpoint: OWN_ENDPOINT, offers };
    }
    case "await":
    case "receive": {
      const cases = [{ label: undefined, variables: null, next: rest }];
      return { kind: "receive", origin, span, scope: null, endpoint: OWN_ENDPOINT, cases };
    }
    case "return":
      return { kind: "inaction", origin, span, scope: null };
    case "silent":
      return { kind: "silent", origin, span, scope: null };
    case "fail":
      return { kind: "fault", origin, span, scope: null, message: answer.message };
  }
}
