import { printMessageType } from "../../language/index.js";
import { type Diagnostic, error, lineOf, type Span, unreachable } from "../../support/index.js";
import type { Merge } from "../protocol.js";
import type { Breach } from "./conditions.js";
import { type Conflict, messageOf, type Prospect } from "./conflict.js";
import type { RoleView } from "./outlook.js";
import { pathTo } from "./paths.js";
import type { Move } from "./places.js";

/** Names the role and the two branches that it cannot tell apart. `sufficient` is a merge that would do. */
export function explain(view: RoleView, conflict: Conflict, sufficient: Merge | null): Diagnostic {
  const { roles } = view.graph;
  const role = roles[view.role];
  const leads = partingBranches(view, conflict);
  const [[first, left], [second, right]] = leads;
  const opening = left ?? right;
  const choice = opening?.source ?? view.graph.start;
  const chooser = roles[opening?.from ?? view.role];
  const [leftName, rightName] = [branchName(view, left, right), branchName(view, right, left)];
  const twins = left !== undefined && left.symbol === right?.symbol;

  let message = `${role} cannot tell the branches ${leftName} and ${rightName} of ${chooser}'s choice apart`;
  let hint = `send ${role} a different label in each branch, from one role, before its parts differ`;
  if (twins) {
    message = `${role} cannot tell apart the two branches of ${chooser}'s choice that begin with ${leftName}`;
    hint = `give them different labels: ${roles[left.to]} cannot know which one ${chooser} took, or whether to wait`;
  } else if (!left || !right) {
    message = `${role} cannot tell the branch ${left ? leftName : rightName} of ${chooser}'s choice from its empty branch`;
    hint = "send a message in the empty branch too: nobody can tell silence from a delay";
  }
  if (sufficient) hint = `--merge ${sufficient} projects ${role}`;
  message += `: it ${describe(view, first)} in one and ${describe(view, second)} in the other`;
  const related = leads.flatMap(([prospect, branch]) => {
    const span = branch?.span ?? choice.span;
    const does = `${role} ${describe(view, prospect)}`;
    const own = prospect.kind === "move" ? messageOf(prospect).span : span;
    const here = lineOf(own) === lineOf(span) ? [] : [{ message: `here ${does}`, span: own }];
    return [{ message: `in this branch ${does}`, span }, ...here];
  });
  return { ...error("unprojectable", message, choice.span, hint), related };
}

/** The two branches, and then the condition that they break. */
export function explainBreach(view: RoleView, breach: Breach): Diagnostic {
  const diagnostic = explain(view, breach, null);
  const saying = (words: string, code = diagnostic.code, hint = diagnostic.hint): Diagnostic => ({
    ...diagnostic,
    code,
    message: `${diagnostic.message}, ${words}`,
    hint,
  });
  const { roles } = view.graph;
  switch (breach.condition) {
    case "send-validity":
      return saying(
        "so it may send what the branch taken does not allow",
        breach.guesses ? "blind-choice" : undefined,
      );
    case "receive-validity": {
      const [early, due] = [messageOf(breach.prospects[0]), messageOf(breach.prospects[1])];
      const [rival, sender, role] = [roles[early.from], roles[due.from], roles[view.role]];
      return saying(
        `and ${rival}'s ${printMessageType(early)} can arrive first where ${sender}'s ${printMessageType(due)} is due`,
        undefined,
        `make ${rival} wait until ${role} has heard from ${sender}, or give ${rival}'s message another label in that branch`,
      );
    }
    case "no-mixed-state":
      return saying("so it cannot know whether to send or to wait");
    case "nobody-left-waiting":
      return saying("so it may be left waiting for ever", "left-waiting");
    case "one-payload-per-label":
      return saying("so one label has two payloads");
    default:
      return unreachable(breach);
  }
}

export function explainEmptyLoop(span: Span): Diagnostic {
  const message = "this goes round a loop with no message in it, so the protocol can run for ever in silence";
  return error("empty-loop", message, span, "send a message before going round, or leave the loop");
}

type Lead = readonly [Prospect, Move | undefined];

/** Each prospect with the branch that leads to it, in source order. An empty branch has no move. */
function partingBranches(view: RoleView, { subset, prospects: [first, second] }: Conflict): [Lead, Lead] {
  const [one, other] = [pathTo(view, subset, first), pathTo(view, subset, second)];
  let fork = 0;
  while (fork < one.length && one[fork] === other[fork]) fork++;
  const a: Lead = [first, one[fork]];
  const b: Lead = [second, other[fork]];
  return a[1] && b[1] && b[1].id < a[1].id ? [b, a] : [a, b];
}

function branchName({ graph }: RoleView, move: Move | undefined, rival: Move | undefined): string {
  if (!move) return "";
  const receiver = rival && rival.to !== move.to ? ` to ${graph.roles[move.to]}` : "";
  return `"${move.label || printMessageType(move)}"${receiver}`;
}

function describe({ graph, role }: RoleView, prospect: Prospect): string {
  switch (prospect.kind) {
    case "end":
      return "ends";
    case "elsewhere":
      return "never acts again";
    case "spin":
      return "sits out a loop";
    case "jump":
      return `goes back to ${prospect.move.next.loop ?? "the start of a loop"}`;
    case "move": {
      const move = messageOf(prospect);
      if (move.wire?.control?.kind === "join") return "is done with its arm";
      return graph.roles[move.from] === graph.roles[role]
        ? `sends ${printMessageType(move)} to ${graph.roles[move.wire?.control ? role : move.to]}`
        : `waits for ${printMessageType(move)} from ${graph.roles[move.from]}`;
    }
    default:
      return unreachable(prospect);
  }
}
