// The forward steps that perform the actions of another state again: for `redo` and `tidy`.
import {
  type Action,
  type Answer,
  actionName,
  askingThreads,
  type Configuration,
  exchangeStep,
  intentOf,
  isEnabled,
  isWaiting,
  makeStep,
  type Oracle,
  offerIndex,
  questionFor,
  receiveStep,
  ruleOf,
  type Send,
  type SendIntent,
  type Session,
  type Step,
  sendStep,
  sessionOf,
  sessionStep,
  unmetPremise,
  type Value,
  valuesOf,
} from "../engine/index.js";
import { advance, type Moment, sameAction, situationOf, withAnswers } from "../history/index.js";
import { restraintOn, strides } from "../reversal/index.js";
import type { Debugger } from "./debugger.js";
import { rememberedAnswers } from "./remembered.js";
import { CommandError } from "./task.js";

/** Live roles repeat the answers that they gave then, so that their effects come out the same. */
const forgetful: Oracle = {
  ask({ location }) {
    throw new CommandError(`${location}'s live code has gone another way since`);
  },
  close() {},
};

/** It works the steps out on the side, so a failure leaves the run as it was. */
export class Replanner {
  readonly steps: Step[] = [];
  readonly oracle: Oracle | undefined;

  constructor(
    private readonly run: Debugger,
    /** After the steps so far. */
    public moment: Moment,
  ) {
    this.oracle = run.hasLiveRoles ? rememberedAnswers(run.timeline, forgetful) : undefined;
  }

  open({ request, sites }: Session): void {
    if (isWaiting(this.moment.configuration, request))
      this.take(sessionStep("Init", request, sites), "the Init");
  }

  /** `actions` are of `old`, oldest first. In atomic mode a send and its receipt go together where they can. */
  perform(old: Configuration, actions: readonly Action[]): void {
    const isAtomic = this.run.settings.mode === "atomic";
    for (const [action, receipt] of isAtomic ? strides(old, actions) : actions.map((one) => [one] as const)) {
      if (isWaiting(this.moment.configuration, action.site)) this.open(sessionOf(old, action));
      const alone = stepOf(action);
      const both = receipt && {
        ...exchangeStep(action.location, receipt.location, (action as Send).transition),
        values: alone.values,
      };
      if (both && isEnabled(this.moment.configuration, both)) this.repeat(both, receipt);
      else {
        this.repeat(alone, action);
        if (receipt) this.repeat(stepOf(receipt), receipt);
      }
    }
  }

  private repeat(step: Step, action: Action): void {
    this.take(step, actionName(action));
    if (!sameAction(this.moment.configuration.newest as Action, action))
      throw new CommandError(
        `${actionName(action)} would come out differently now; roll back what was done since`,
      );
  }

  private take(step: Step, what: string): void {
    const { moment, oracle } = this;
    const unmet =
      unmetPremise(moment.configuration, step) ??
      restraintOn(situationOf(moment), step, this.run.settings.discipline);
    if (unmet) throw new CommandError(`${what} cannot be done again: ${unmet}`);
    this.steps.push(step);
    const stepped = advance(moment, step);
    const answers =
      oracle &&
      askingThreads(stepped.configuration).map(
        (thread) => [thread.location, oracle.ask(questionFor(thread)) as Answer] as const,
      );
    this.moment = withAnswers(stepped, answers);
  }
}

function stepOf(action: Action): Step {
  if (action.kind === "send")
    return { ...sendStep(action.location, action.transition), values: typedIn(action) };
  return action.kind === "receipt"
    ? receiveStep(action.location, action.transition)
    : makeStep(ruleOf(action), action.location);
}

/** The values that the user typed in place of a generated role's samples. A sample may be code, which no log holds. */
function typedIn(send: Send): Step["values"] {
  const { location, code, environment, onThread, transition } = send;
  if (code.origin.kind !== "generated") return null;
  const intent = intentOf({ location, code, environment, last: onThread, intent: null }) as SendIntent;
  const samples = intent.values[offerIndex(intent.code, transition)] as readonly Value[];
  const values = valuesOf(send);
  return values.every((value, at) => value === samples[at]) ? null : values;
}
