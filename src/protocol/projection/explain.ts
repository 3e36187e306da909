import { printMessageType } from "../../language/index.js";
import { type Diagnostic, error } from "../../support/index.js";
import type { Merge } from "../protocol.js";
import type { Conflict, Prospect } from "./merge.js";
import type { RoleView } from "./outlook.js";
import type { Move, Place } from "./places.js";
import type { Subset } from "./subsets.js";

/** Names the role and the two branches that it cannot tell apart. `sufficient` is a merge that would do. */
export function explain(view: RoleView, conflict: Conflict, sufficient: Merge | null): Diagnostic {
  const { roles } = view.graph;
  const role = roles[view.role];
  const [[first, left], [second, right]] = partingBranches(view, conflict);
  const opening = left ?? right;
  const choice = opening?.source ?? view.graph.start;
  const chooser = roles[opening?.from ?? view.role];
  const [leftName, rightName] = [branchName(view, left, right), branchName(view, right, left)];
  const [leftDoes, rightDoes] = [describe(view, first), describe(view, second)];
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
  return {
    ...error(
      "unprojectable",
      `${message}: it ${leftDoes} in one and ${rightDoes} in the other`,
      choice.span,
      hint,
    ),
    related: [
      { message: `in this branch ${role} ${leftDoes}`, span: left?.span ?? choice.span },
      { message: `in this branch ${role} ${rightDoes}`, span: right?.span ?? choice.span },
    ],
  };
}

export function explainGuess(view: RoleView, guess: Conflict): Diagnostic {
  const hint = `${view.graph.roles[view.role]} may send either in both, so a run can depart from the global type`;
  return { ...explain(view, guess, null), severity: "warning", code: "blind-choice", hint };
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
      const { move } = prospect;
      return move.from === role
        ? `sends ${printMessageType(move)} to ${graph.roles[move.to]}`
        : `waits for ${printMessageType(move)} from ${graph.roles[move.from]}`;
    }
  }
}

/** A run of the global type that leads to the prospect. All those of one state look the same to the role. */
function pathTo(view: RoleView, last: Subset, prospect: Prospect): Move[] {
  const reversed: Move[] = [];
  let target: Place;
  let starts = last.places;
  let subset: Subset | undefined = last;
  if ("place" in prospect) {
    target = prospect.place;
    if (prospect.kind === "elsewhere") starts = [target];
  } else {
    reversed.push(prospect.move);
    target = prospect.move.source;
    if (prospect.after) starts = [prospect.after];
    if (prospect.kind === "jump" && view.owns(prospect.move)) {
      subset = last.origin?.subset;
      starts = subset?.places ?? [];
    }
  }
  while (subset) {
    const start = retrace(view, starts, target, reversed);
    const arrival = subset.origin?.moves.find((move) => move.next === start);
    if (!arrival) break;
    reversed.push(arrival);
    target = arrival.source;
    subset = subset.origin?.subset;
    starts = subset?.places ?? [];
  }
  return reversed.reverse();
}

/** Adds, last first, a shortest run of other roles' moves from one of `starts` to `target`; gives its start. */
function retrace(view: RoleView, starts: readonly Place[], target: Place, reversed: Move[]): Place {
  const arrivals = new Map<Place, Move | null>(starts.map((place) => [place, null]));
  for (const place of arrivals.keys()) {
    if (place === target) break;
    for (const move of place.moves)
      if (!view.owns(move) && !arrivals.has(move.next)) arrivals.set(move.next, move);
  }
  let place = target;
  for (let move = arrivals.get(place); move; move = arrivals.get(place)) {
    reversed.push(move);
    place = move.source;
  }
  return place;
}
