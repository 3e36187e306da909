// The forms of a local type, where a message m is `<int, string>`, `ping(int)` or `stop`:
//
//   B!<int>. T       A?<int>. T                   one unlabelled message
//   B+ping(int). T   A&stop. T                    one labelled message; read, but printed in the next form
//   B+{m: T, m: T}   A&{m: T, m: T}               labelled messages with one peer
//   +{B!m: T, C!m: T}   &{A?m: T, A?m: T}         any other choice: several peers, or some without a label
//
// A global choice is `A -> B : {m: G, m: G}` when each branch opens with a labelled message from A to B, and
// otherwise `choice at A {G, G}`.

import { quote, unreachable } from "../../support/index.js";
import type {
  Expression,
  GlobalType,
  LocalBranch,
  LocalType,
  MessageType,
  RecursiveType,
  ReversalMarks,
  TypeLeaf,
  ValueType,
} from "../terms.js";
import { commas, inParens, type Piece, sequence } from "./layout.js";
import { CodePrinter } from "./print-code.js";
import { labelText } from "./words.js";

type Exchange = Extract<GlobalType, { kind: "exchange" }>;

export function valueType(type: ValueType): Piece {
  switch (type.kind) {
    case "base":
    case "named":
      return type.name;
    case "literal":
      return typeof type.value === "string" ? quote(type.value) : String(type.value);
    case "list":
      return () => ["[", valueType(type.item), "]"];
    case "union":
      return () => type.options.flatMap((option, at) => [at > 0 ? " | " : "", valueType(option)]);
    case "record": {
      const fields = commas(type.fields, (field) =>
        sequence(labelText(field.name), field.optional ? "?: " : ": ", valueType(field.type)),
      );
      return sequence(type.closed ? "closed {" : "{", fields, "}");
    }
    case "chan":
      return sequence("chan(", localType(type.parameter), ")");
    case "proc":
      return type.parameter.kind === "end" ? "thunk" : sequence("proc(", localType(type.parameter), ")");
    default:
      return unreachable(type);
  }
}

export function messageType({ label, payload, names, guard }: MessageType): Piece {
  const values = commas([...payload.entries()], ([at, type]) =>
    names?.[at] ? sequence(names[at].name, ": ", valueType(type)) : valueType(type),
  );
  if (label === null) return sequence("<", values, ">", where(guard));
  return sequence(labelText(label), payload.length === 0 ? "" : sequence("(", values, ")"), where(guard));
}

function where(guard: Expression | undefined): Piece {
  return guard ? sequence(" where ", new CodePrinter().expression(guard)) : "";
}

function loopHead({ name, variables = [] }: Pick<RecursiveType<never>, "name" | "variables">): Piece {
  const declared = inParens(variables, ({ name, type, initial, guard }) =>
    sequence(
      name,
      type ? sequence(": ", valueType(type)) : "",
      " = ",
      new CodePrinter().expression(initial),
      where(guard),
    ),
  );
  return sequence("rec ", name, declared, ". ");
}

function nextRound({ name, operands = [] }: Extract<TypeLeaf, { kind: "variable" }>): Piece {
  return sequence(
    name,
    inParens(operands, (operand) => new CodePrinter().expression(operand)),
  );
}

function localType(type: LocalType): Piece {
  return () => {
    switch (type.kind) {
      case "end":
        return ["end"];
      case "variable":
        return [nextRound(type)];
      case "rec":
        return [loopHead(type), localType(type.body)];
      case "send":
        return localChoice(type.branches, "!", "+");
      case "receive":
        return localChoice(type.branches, "?", "&");
    }
  };
}

function localChoice(branches: readonly LocalBranch[], transfer: string, choice: string): Piece[] {
  const [first] = branches;
  if (first?.label === null && branches.length === 1)
    return [first.peer, transfer, messageType(first), ". ", localType(first.next)];
  const arm = (branch: LocalBranch): Piece => sequence(messageType(branch), ": ", localType(branch.next));
  if (first && branches.every(({ peer, label }) => peer === first.peer && label !== null))
    return [first.peer, choice, "{", commas(branches, arm), "}"];
  return [choice, "{", commas(branches, (branch) => sequence(branch.peer, transfer, arm(branch))), "}"];
}

export function globalType(type: GlobalType): Piece {
  return () => {
    switch (type.kind) {
      case "end":
        return ["end"];
      case "variable":
        return [nextRound(type)];
      case "rec":
        return [loopHead(type), globalType(type.body)];
      case "exchange":
        return [
          `${type.from} -> ${type.to} : `,
          messageType(type),
          marks(type.reversal),
          ". ",
          globalType(type.next),
        ];
      case "choice":
        return globalChoice(type.chooser, type.branches);
      case "par":
        return ["par {", commas(type.arms, globalType), "}. ", globalType(type.next)];
      case "calls":
        return [
          `${type.caller} calls ${type.callee.name}(${type.roles.join(", ")}). `,
          globalType(type.next),
        ];
    }
  };
}

export function marks({ undo, unless, checkpoint }: ReversalMarks = {}): Piece {
  return sequence(
    undo ? ` [undo ${undo.limit}]` : "",
    unless
      ? sequence(` [unless ${unless.role.name}: `, new CodePrinter().expression(unless.condition), "]")
      : "",
    checkpoint ? ` [checkpoint${checkpoint.name ? ` ${checkpoint.name}` : ""}]` : "",
  );
}

function globalChoice(chooser: string, branches: readonly GlobalType[]): Piece[] {
  const to = branches[0]?.kind === "exchange" ? branches[0].to : undefined;
  const isLabelled = (branch: GlobalType): branch is Exchange =>
    branch.kind === "exchange" && branch.from === chooser && branch.to === to && branch.label !== null;
  if (branches.length < 2 || !branches.every(isLabelled))
    return [`choice at ${chooser} {`, commas(branches, globalType), "}"];
  const arm = (branch: Exchange): Piece =>
    sequence(messageType(branch), marks(branch.reversal), ": ", globalType(branch.next));
  return [`${chooser} -> ${to} : {`, commas(branches, arm), "}"];
}
