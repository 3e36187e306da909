import {
  actionCount,
  allThreads,
  type Configuration,
  digest,
  enabled,
  isForward,
  type Mode,
  offers,
  type Step,
  stepName,
} from "../../engine/index.js";
import { firstMoment, type Moment, type Move, moveOf } from "../../history/index.js";
import { Answers } from "./answers.js";

/** A state, with the first run that was found to it. */
export interface Node {
  readonly moment: Moment;
  readonly configuration: Configuration;
  readonly digest: string;
  readonly reachedBy: { readonly from: Node; readonly step: Step } | null;
}

export interface Edge {
  readonly step: Step;
  readonly name: string;
  readonly forward: boolean;
  readonly move: Move;
  /** The same state as `move.after`, as it was first reached. */
  readonly target: Node;
}

/** The states of a program and the steps between them, worked out as they are asked for. */
export class StateSpace {
  readonly first: Node;
  private readonly nodes = new Map<string, Node>();
  private readonly edges = new Map<Node, Record<Mode, readonly Edge[]>>();

  constructor(
    configuration: Configuration,
    readonly answers = new Answers(configuration.system),
  ) {
    this.first = this.nodeOf(firstMoment(configuration), null);
  }

  stepsFrom(node: Node, mode: Mode): readonly Edge[] {
    let edges = this.edges.get(node);
    if (!edges) {
      const decoupled = enabled(node.configuration, "decoupled").map((step) => this.take(node, step));
      const shared = decoupled.filter(({ step }) => offers("atomic", step.rule));
      const atomic = enabled(node.configuration, "atomic").map(
        (step) => shared.find(({ name }) => name === stepName(step)) ?? this.take(node, step),
      );
      edges = { decoupled, atomic };
      this.edges.set(node, edges);
    }
    return edges[mode];
  }

  /** The steps of both modes, each once. */
  allStepsFrom(node: Node): Edge[] {
    return [...new Set([...this.stepsFrom(node, "atomic"), ...this.stepsFrom(node, "decoupled")])];
  }

  follow(node: Node | undefined, name: string, mode: Mode): Node | undefined {
    return node && this.stepsFrom(node, mode).find((edge) => edge.name === name)?.target;
  }

  private take(from: Node, step: Step): Edge {
    const taken = moveOf(from.moment, step);
    const after = this.answers.giveAt(taken.after);
    const move = after === taken.after ? taken : { ...taken, after };
    const target = this.nodeOf(move.after, { from, step });
    return { step, name: stepName(step), forward: isForward(step.rule), move, target };
  }

  private nodeOf(moment: Moment, reachedBy: Node["reachedBy"]): Node {
    const { configuration } = moment;
    const key = digest(configuration);
    const node = this.nodes.get(key) ?? { moment, configuration, digest: key, reachedBy };
    this.nodes.set(key, node);
    return node;
  }
}

export function runTo(node: Node): Step[] {
  const steps: Step[] = [];
  for (let link = node.reachedBy; link; link = link.from.reachedBy) steps.push(link.step);
  return steps.reverse();
}

export function actionsIn(configuration: Configuration): number {
  return allThreads(configuration).reduce((sum, thread) => sum + actionCount(thread), 0);
}
