import {
  isStable,
  makeStep,
  type Receipt,
  type Rule,
  receiveStep,
  type Step,
  stepName,
  threadAt,
} from "../../engine/index.js";
import type { Law } from "./law.js";
import { paperSteps } from "./reversibility.js";
import type { Node } from "./space.js";

export const agreement: Law = {
  name: "Atomic and decoupled agree",
  always(space, node) {
    for (const { step, name, target } of space.stepsFrom(node, "atomic")) {
      const parts = partsOf(step, target).map(stepName);
      const end = parts.reduce<Node | undefined>((at, part) => space.follow(at, part, "decoupled"), node);
      if (end !== target) return `${name} is not the same as ${parts.join(", then ")}`;
    }
    return null;
  },
  /** By induction on the actions, every stable state is then reached by atomic steps. */
  whenSimple(space, node) {
    if (!isStable(node.configuration) || node === space.first) return null;
    const reached = paperSteps(space, node).some(
      (back) => !back.forward && paperSteps(space, back.target).some(({ target }) => target === node),
    );
    return reached ? null : "this state is stable, but no atomic step leads to it";
  },
};

export function partsOf(step: Step, { configuration }: Pick<Node, "configuration">): Step[] {
  const { rule, actor, partner, transition } = step;
  if (!partner) return [step];
  const exchange = (send: Rule): Step[] => [
    makeStep(send, actor, null, transition),
    receiveStep(partner, (threadAt(configuration, partner).last as Receipt).transition),
  ];
  const retraction = (roll: Rule, unreceive: Rule, unsend: Rule): Step[] => [
    makeStep(roll, actor, partner),
    makeStep(unreceive, partner),
    makeStep(unsend, actor),
  ];
  if (rule === "AC") return exchange("Out");
  if (rule === "AS") return exchange("Sel");
  // A call's message to its own caller has both halves on one monitor, which holds one mark at a time.
  if (actor === partner)
    return (["RollIn", "RBra", "RollOut", "RSel"] as const).map((part) => makeStep(part, actor));
  return rule === "RAC" ? retraction("RollS", "RIn", "ROut") : retraction("RollC", "RBra", "RSel");
}
