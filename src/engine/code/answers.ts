import type { Span } from "../../support/index.js";
import type { Answer } from "../answer.js";
import { fromJson } from "../values.js";
import type { CaseCode, Code, Formula, OfferCode, Origin, ReceiveCode, SendCode } from "./code.js";

/** Roles that are not terms have one variable: their endpoint. */
export const OWN_ENDPOINT: Formula = [{ op: "variable", depth: 1 }];

/** The code of one answer of live code or a trace. After it, the thread is `rest` again. */
export function answerCode(answer: Answer, rest: Code): Code {
  const { span } = rest;
  const origin = { kind: "answer", answer } as const;
  switch (answer.op) {
    case "send":
      return new AnsweredSend(answer, rest);
    case "await":
    case "receive":
      return new AnsweredReceipt(answer, rest);
    case "return":
      return { kind: "inaction", origin, span, scope: null };
    case "silent":
      return { kind: "silent", origin, span, scope: null };
    case "fail":
      return { kind: "fault", origin, span, scope: null, message: answer.message };
  }
}

/** Each action keeps the code that it replaced, and a recording has millions. So all that can be is derived. */
abstract class AnsweredCode<Kept extends Answer> {
  constructor(
    protected readonly answer: Kept,
    protected readonly rest: Code,
  ) {}

  get origin(): Origin {
    return { kind: "answer", answer: this.answer };
  }

  get span(): Span {
    return this.rest.span;
  }

  get scope(): null {
    return null;
  }

  get endpoint(): Formula {
    return OWN_ENDPOINT;
  }
}

class AnsweredSend extends AnsweredCode<Extract<Answer, { op: "send" }>> implements SendCode {
  get kind(): "send" {
    return "send";
  }

  get offers(): readonly OfferCode[] {
    const { label, peer, values } = this.answer;
    const formulas = values?.map((json): Formula => [{ op: "constant", value: fromJson(json) }]) ?? null;
    return [{ label, peer, values: formulas, next: this.rest, span: this.span }];
  }
}

class AnsweredReceipt extends AnsweredCode<Answer> implements ReceiveCode {
  get kind(): "receive" {
    return "receive";
  }

  get cases(): readonly CaseCode[] {
    return [{ label: undefined, variables: null, next: this.rest }];
  }
}
