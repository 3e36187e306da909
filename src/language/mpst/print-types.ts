// The forms of a local type, where a message m is `<int, string>`, `ping(int)` or `stop`:
//
//   B!<int>. T       A?<int>. T                   one unlabelled message
//   B+ping(int). T   A&stop. T                    one labelled message; read, but printed in the next form
//   B+{m: T, m: T}   A&{m: T, m: T}               labelled messages with one peer
//   +{B!m: T, C!m: T}   &{A?m: T, A?m: T}         any other choice: several peers, or some without a label
//
// A global choice is `A -> B : {m: G, m: G}` when each branch opens with a labelled message from A to B, and
// otherwise `choice at A {G, G}`.

import { quote } from "../../support/index.js";
import type { GlobalType, LocalBranch, LocalType, MessageType, ValueType } from "../terms.js";
import { commas, type Piece, sequence } from "./layout.js";
import { isPlainLabel } from "./words.js";

type Exchange = Extract<GlobalType, { kind: "exchange" }>;

export function labelText(label: string): string {
  return isPlainLabel(label) ? label : quote(label);
}

export function valueType(type: ValueType): Piece {
  if (type.kind !== "proc") return type.name;
  return type.parameter.kind === "end" ? "thunk" : sequence("proc(", localType(type.parameter), ")");
}

export function messageType({ label, payload }: MessageType): Piece {
  if (label === null) return sequence("<", commas(payload, valueType), ">");
  if (payload.length === 0) return labelText(label);
  return sequence(labelText(label), "(", commas(payload, valueType), ")");
}

function localType(type: LocalType): Piece {
  return () => {
    switch (type.kind) {
      case "end":
        return ["end"];
      case "variable":
        return [type.name];
      case "rec":
        return [`rec ${type.name}. `, localType(type.body)];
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
        return [type.name];
      case "rec":
        return [`rec ${type.name}. `, globalType(type.body)];
      case "exchange":
        return [`${type.from} -> ${type.to} : `, messageType(type), ". ", globalType(type.next)];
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

function globalChoice(chooser: string, branches: readonly GlobalType[]): Piece[] {
  const to = branches[0]?.kind === "exchange" ? branches[0].to : undefined;
  const isLabelled = (branch: GlobalType): branch is Exchange =>
    branch.kind === "exchange" && branch.from === chooser && branch.to === to && branch.label !== null;
  if (branches.length < 2 || !branches.every(isLabelled))
    return [`choice at ${chooser} {`, commas(branches, globalType), "}"];
  const arm = (branch: Exchange): Piece => sequence(messageType(branch), ": ", globalType(branch.next));
  return [`${chooser} -> ${to} : {`, commas(branches, arm), "}"];
}
