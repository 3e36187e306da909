import { isStable, makeStep, type Rule, type Step, stepName } from "../../engine/index.js";
import type { Law } from "./law.js";
import { paperSteps } from "./reversibility.js";
import type { Node } from "./space.js";

export const agreement: Law = {
  name: "Atomic and decoupled agree",
  always(space, node) {
    for (const { step, name, target } of space.stepsFrom(node, "atomic")) {
      const parts = partsOf(step).map(stepName);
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

function partsOf(step: Step): Step[] {
  const { rule, actor, partner, transition } = step;
  if (!partner) return [step];
  const exchange = (send: Rule, receive: Rule): Step[] => [
    makeStep(send, actor, null, transition),
    makeStep(receive, partner),
  ];
  const retraction = (roll: Rule, unreceive: Rule, unsend: Rule): Step[] => [
    makeStep(roll, actor, partner),
    makeStep(unreceive, partner),
    makeStep(unsend, actor),
  ];
  if (rule === "AC") return exchange("Out", "In");
  if (rule === "AS") return exchange("Sel", "Bra");
  return rule === "RAC" ? retraction("RollS", "RIn", "ROut") : retraction("RollC", "RBra", "RSel");
}
