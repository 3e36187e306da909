// Where a variable got its value. `rec`, `let` and a loop's next round are no steps, so they are unfolded again here.
import {
  type Action,
  type Binding,
  bind,
  type Code,
  type Configuration,
  caseFor,
  type Environment,
  evaluate,
  Failure,
  type Forking,
  intentOf,
  type Location,
  type Monitor,
  monitorOf,
  offerIndex,
  type Receipt,
  type Thread,
  threadAt,
  type Value,
  valueNamed,
  valuesOf,
} from "../../engine/index.js";
import { linkAt, unreachable } from "../../support/index.js";

/** A piece of code with its variables, as a thread once stood at it. */
export interface Standing {
  readonly location: Location;
  readonly code: Code;
  readonly environment: Environment;
  /** The thread's action before it, or the one that started the thread. Null since Init. */
  readonly after: Action | null;
  /** For code that is no step: what was unfolded since that action, and how much of it came before. */
  readonly within?: { readonly passage: Passage; readonly index: number };
}

/** From an action up to the next code that is a step. */
interface Passage {
  readonly action: Action | null;
  /** The bindings up to this depth are older than the action. */
  readonly kept: number;
  readonly unfolded: Standing[];
}

type Origin =
  | { readonly kind: "received"; readonly receipt: Receipt; readonly index: number }
  /** An operand of a `rec`, a `let` or a next round; of `new`, the name. */
  | { readonly kind: "assigned"; readonly standing: Standing; readonly index: number }
  /** Code that is applied gets its argument, and brings what it had captured. */
  | { readonly kind: "argument" | "captured"; readonly application: Action }
  | { readonly kind: "endpoint" };

const FAR = 32;

const depthOf = (environment: Environment): number => environment?.depth ?? 0;

/** An arm's thread lasts from round to round, but each round starts at a Fork. */
function startOr(
  configuration: Configuration,
  location: Location,
  onThread: Action | null,
  onMonitor: Action | null,
): Action | null {
  if (onMonitor?.kind === "Fork" && onMonitor.code.kind === "par" && onMonitor.location !== location)
    if (onMonitor.others.some(({ site }) => site.location === location)) return onMonitor;
  return onThread ?? (location.parent && threadAt(configuration, location.parent).last);
}

export function actionBefore(configuration: Configuration, action: Action): Action | null {
  return startOr(configuration, action.location, action.onThread, action.onMonitor);
}

export function standingBefore(configuration: Configuration, action: Action): Standing {
  const { location, code, environment } = action;
  return { location, code, environment, after: actionBefore(configuration, action) };
}

export function standingOf(
  configuration: Configuration,
  { location, code, environment, last }: Thread,
  monitor: Monitor = monitorOf(configuration, location.site),
): Standing {
  return { location, code, environment, after: startOr(configuration, location, last, monitor.last) };
}

function contains(environment: Environment, binding: Binding): boolean {
  return depthOf(environment) >= binding.depth && linkAt(environment, binding.depth) === binding;
}

interface Binder {
  readonly action: Action | null;
  /** The thread that got the binding, which the action may have started. */
  readonly location: Location;
  readonly distance: number;
}

/** Only code that is applied, or an arm, brings an old binding back. So among other actions one look answers for many. */
function farthestWith(start: Action, binding: Binding): Action {
  let [known, action] = [start, start];
  for (let steps = 1; action.onThread && !action.location.site.outer; steps++) {
    action = action.onThread;
    if (action.kind === "Beta" || action.kind === "Join") break;
    if (steps % FAR !== 0) continue;
    if (!contains(action.environment, binding)) break;
    known = action;
  }
  return known;
}

function findBinder(configuration: Configuration, standing: Standing, binding: Binding): Binder {
  let { after: action, location } = standing;
  let distance = 0;
  for (; action && contains(action.environment, binding); distance++) {
    if (distance > FAR) action = farthestWith(action, binding);
    location = action.location;
    action = actionBefore(configuration, action);
  }
  return { action, location, distance };
}

/** The action that brought a binding into the thread, or null if it has been there since Init. */
export function binderOf(configuration: Configuration, thread: Thread, binding: Binding): Action | null {
  return findBinder(configuration, standingOf(configuration, thread), binding).action;
}

type Entry = readonly [code: Code, environment: Environment, kept: number];

function forkingEntry({ kind, code, environment, others }: Forking, location: Location): Entry {
  const kept = depthOf(environment);
  if (kind === "Fork" && code.kind === "par")
    return [
      code.arms[others.findIndex(({ site }) => site.location === location)] ?? code.join,
      environment,
      kept,
    ];
  if (code.kind !== "join") return [code, environment, kept];
  const gathered = code.gathered.map(({ arm, name }) => valueNamed(others[arm]?.thread as Thread, name));
  return [code.next, gathered.reduce<Environment>(bind, environment), kept];
}

/** What the action left the thread at `location` to run. */
function entryAfter(action: Action | null, location: Location): Entry {
  if (!action) return [location.site.body, bind(null, { kind: "endpoint", site: location.site }), 0];
  const { code, environment } = action;
  const kept = depthOf(environment);
  switch (action.kind) {
    case "send": {
      const offer = code.kind === "send" ? code.offers[offerIndex(code, action.transition)] : undefined;
      return [offer?.next ?? code, environment, kept];
    }
    case "receipt": {
      const taken = code.kind === "receive" ? caseFor(code, action.transition) : undefined;
      const values = valuesOf(action.message);
      let bound = environment;
      for (let index = 0; index < (taken?.variables?.length ?? 0); index++)
        bound = bind(bound, values[index] as Value);
      return [taken?.next ?? code, bound, kept];
    }
    case "Fork":
    case "Join":
      return forkingEntry(action, location);
    case "If":
    case "Beta":
    case "Spawn": {
      const intent = intentOf({ location: action.location, code, environment, last: null, intent: null });
      if (intent.kind === "Beta") {
        const { abstraction, environment: captured } = intent.closure;
        return [abstraction.body, bind(captured, intent.argument), depthOf(captured)];
      }
      if (intent.kind === "Spawn")
        return [action.location.children?.[0] === location ? intent.left : intent.right, environment, kept];
      return [intent.kind === "If" ? intent.next : code, environment, kept];
    }
    default:
      return unreachable(action);
  }
}

function passageAfter(action: Action | null, location: Location): Passage {
  let [code, environment, kept] = entryAfter(action, location);
  const passage: Passage = { action, kept, unfolded: [] };
  while (code.kind === "rec" || code.kind === "continue" || code.kind === "new") {
    const within = { passage, index: passage.unfolded.length };
    const standing = { location, code, environment, after: action, within };
    if (code.kind === "new") {
      environment = bind(environment, { kind: "name", name: code.name });
      code = code.next;
    } else {
      let round = code.kind === "rec" ? bind(environment, code) : linkAt(environment, code.depth);
      for (const operand of code.operands) {
        const value = evaluate(operand, environment);
        if (value instanceof Failure) return passage;
        round = bind(round, value);
      }
      environment = round;
      code = code.kind === "rec" ? code.body : code.loop.body;
    }
    passage.unfolded.push(standing);
  }
  return passage;
}

/** The depth of the first variable that unfolding this code binds. */
export function firstAssigned({ code, environment }: Standing): number {
  if (code.kind === "continue") return code.depth + 1;
  return depthOf(environment) + (code.kind === "rec" ? 2 : 1);
}

export class Origins {
  /** A loop asks for the same old variable in every round. */
  private readonly distant = new Map<Binding, Binder>();

  constructor(private readonly configuration: Configuration) {}

  of(standing: Standing, depth: number): Origin {
    const { passage, index: count } = standing.within ?? this.passageBinding(standing, depth);
    for (let at = count - 1; at >= 0; at--) {
      const unfolded = passage.unfolded[at] as Standing;
      const index = depth - firstAssigned(unfolded);
      if (index >= 0) return { kind: "assigned", standing: unfolded, index };
    }
    const { action, kept } = passage;
    if (!action) return { kind: "endpoint" };
    if (action.kind === "Beta") return { kind: depth > kept ? "argument" : "captured", application: action };
    if (depth <= kept) return this.of(standingBefore(this.configuration, action), depth);
    if (action.kind === "receipt") return { kind: "received", receipt: action, index: depth - kept - 1 };
    return action.kind === "Join" ? this.gathered(action, depth - kept - 1) : { kind: "endpoint" };
  }

  private passageBinding(standing: Standing, depth: number): NonNullable<Standing["within"]> {
    const binding = linkAt(standing.environment, depth);
    const binder = this.distant.get(binding) ?? findBinder(this.configuration, standing, binding);
    if (binder.distance > FAR) this.distant.set(binding, binder);
    const passage = passageAfter(binder.action, binder.location);
    return { passage, index: passage.unfolded.length };
  }

  private gathered({ code, others }: Forking, index: number): Origin {
    const variable = code.kind === "join" ? code.gathered[index] : undefined;
    const { thread, monitor } = others[variable?.arm ?? -1] ?? {};
    const depth = thread && variable && depthNamed(thread.code, variable.name);
    return depth ? this.of(standingOf(this.configuration, thread, monitor), depth) : { kind: "endpoint" };
  }
}

export function depthNamed({ scope }: Code, name: string): number | undefined {
  for (let inner = scope; inner; inner = inner.outer) if (inner.name === name) return inner.depth;
  return undefined;
}
