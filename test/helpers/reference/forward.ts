import { act } from "./act.js";
import { canJoin, fork, isOver, join, running } from "./arms.js";
import { afterMessage } from "./guards.js";
import { mayHandOver } from "./handover.js";
import {
  type Action,
  actionNamed,
  copy,
  isArm,
  type Monitor,
  monitorNamed,
  type State,
  type Thread,
} from "./state.js";
import { evaluate, fits, Stuck, substitute, substituteAll, type Term, truth, unfold } from "./terms.js";

export type Steps = [name: string, next: State][];

/** What a thread would do if nothing were marked. */
interface Attempt {
  steps: Steps;
  /** The monitor that refuses it. */
  refusedBy?: string;
  failed?: boolean;
}

function inits(state: State): Steps {
  const { module, protocols } = state.program;
  const waiting = module.processes.filter(({ name }) => !state.monitors.some((it) => it.name === name));
  return waiting
    .filter(({ side }) => side === "request")
    .flatMap((request) => {
      const roles = protocols.get(request.protocol.name)?.roles ?? [];
      const accepts = waiting.filter(
        ({ side, sharedName, protocol }) =>
          side === "accept" &&
          sharedName.name === request.sharedName.name &&
          protocol.name === request.protocol.name,
      );
      let teams = [[request]];
      for (const { name } of roles.filter((role) => role.name !== request.role.name))
        teams = teams.flatMap((team) =>
          accepts.filter(({ role }) => role.name === name).map((it) => [...team, it]),
        );
      return teams.map((team): Steps[number] => {
        const next = copy(state);
        for (const { name, role, endpoint, body, sharedName } of team as Term[]) {
          const process = substitute(body, endpoint.name, { kind: "endpoint", monitor: name });
          next.threads.push({ location: name, host: name, process });
          next.monitors.push({
            name,
            session: request.name,
            role: role.name,
            type: roles.filter((it) => it.name === role.name)[0].start,
            store: [[endpoint.name, { kind: "name", value: sharedName.name }]],
            seen: {},
          });
        }
        return [`Init ${membersOf(next, request.name)}`, next];
      });
    });
}

export function membersOf(state: State, session: string): string {
  const accepts = state.monitors.filter(
    (it) => it.session === session && it.name !== session && !isArm(it.name),
  );
  return [session, ...accepts.map(({ name }) => name).sort()].join(" ");
}

export function attempt(state: State, thread: Thread): Attempt {
  try {
    return attemptUnfolded(state, thread, unfold(thread.process, state.program.module));
  } catch (cause) {
    if (cause instanceof Stuck) return { steps: [], failed: true };
    throw cause;
  }
}

function attemptUnfolded(state: State, thread: Thread, term: Term): Attempt {
  const { module } = state.program;
  const { location, host } = thread;
  const local = (rule: Action["rule"], process: Term): Attempt => ({
    steps: [[`${rule} ${location}`, act(state, thread, host, rule, process).next]],
  });
  switch (term.kind) {
    case "inaction": {
      // The thread of an earlier par's arm has no part in arms that its parent now takes in turn.
      const parent = state.threads.find((it) => it.location === host.slice(0, host.lastIndexOf("/")));
      const isSpent = isArm(host) && parent?.process.kind !== "join";
      return { steps: [], refusedBy: isSpent || isOver(state, monitorNamed(state, host)) ? undefined : host };
    }
    case "par": {
      const monitor = monitorNamed(state, host);
      const fits = monitor.type.kind === "fork" && monitor.type.fork.arms.length === term.arms.length;
      return fits ? { steps: fork(state, thread, monitor, term) } : { steps: [], refusedBy: host };
    }
    case "join": {
      const monitor = monitorNamed(state, host);
      return { steps: canJoin(state, monitor) ? join(state, thread, monitor, term) : [] };
    }
    case "if":
      return local("If", truth(term.condition, module) ? term.whenTrue : term.whenFalse);
    case "assert":
      if (!truth(term.condition, module)) throw new Stuck();
      return local("If", term.next);
    case "apply": {
      const code = evaluate(term.code, module);
      if (code.kind !== "code") throw new Stuck();
      const { parameter, body } = code.abstraction;
      const argument = term.argument?.value ?? { kind: "name", value: term.argument?.name ?? "*" };
      return local("Beta", parameter ? substitute(body, parameter.name, argument) : body);
    }
    case "parallel": {
      const spawned = local("Spawn", { kind: "inaction" });
      spawned.steps[0][1].threads.push(
        { location: `${location}.1`, host, process: term.left },
        { location: `${location}.2`, host, process: term.right },
      );
      return spawned;
    }
    default: {
      if (term.endpoint.value?.kind !== "endpoint") throw new Stuck();
      const monitor = monitorNamed(state, isArm(host) ? host : term.endpoint.value.monitor);
      const all = running(state, monitor);
      const forks = all.filter(({ type }) => type.kind === "fork").slice(0, 1);
      const joins = all.filter((each) => canJoin(state, each)).slice(0, 1);
      const attempts: Attempt[] = [
        ...forks.map((each) => ({ steps: fork(state, thread, each) })),
        ...joins.map((each) => ({ steps: join(state, thread, each) })),
        ...all
          .filter(({ type }) => type.kind === term.kind)
          .map((each) => (term.kind === "send" ? send : receive)(state, thread, each, term)),
      ];
      // A mark on an arm only puts off the Join.
      const isMarked =
        all.length > 1 &&
        state.actions.some((it) => it.marked && all.some(({ name }) => name === it.monitor));
      const isRefused = !isMarked && attempts.every(({ refusedBy }) => refusedBy);
      return {
        steps: attempts.flatMap(({ steps }) => steps),
        refusedBy: isRefused ? monitor.name : undefined,
        failed: attempts.some(({ failed }) => failed),
      };
    }
  }
}

function send(
  state: State,
  thread: Thread,
  { name, type, session, role, seen }: Monitor,
  term: Term,
): Attempt {
  const allowed = (label: string | null) => type.transitions.filter((it) => it.label === label);
  if (term.offers.some(({ label }: Term) => allowed(label).length === 0))
    return { steps: [], refusedBy: name };
  const result: Attempt = { steps: [] };
  const choices = term.offers.flatMap((offer: Term) =>
    allowed(offer.label).map((transition) => [offer, transition]),
  );
  for (const [{ label, values: operands, next: process }, transition] of choices) {
    const { payload, peer, pair, next: rest } = transition;
    try {
      const values = operands.map((operand: Term) => evaluate(operand, state.program.module));
      if (
        values.length !== payload.length ||
        !values.every((it: Term, at: number) => fits(it, payload[at])) ||
        !mayHandOver(state, name, transition, values, process)
      ) {
        result.refusedBy = name;
        continue;
      }
      const learnt = afterMessage(seen, transition, values, state.program.module);
      if (!learnt) {
        result.refusedBy = name;
        continue;
      }
      const { next, monitor, id } = act(state, thread, name, label === null ? "Out" : "Sel", process, label);
      monitor.type = rest;
      monitor.seen = learnt;
      next.pending.push({
        session,
        from: role,
        to: peer.name,
        queue: pair.index,
        label,
        values,
        send: id,
        receipt: null,
      });
      const words = [
        label === null ? "Out" : "Sel",
        thread.location,
        label,
        type.inArm || allowed(label).length > 1 ? peer.name : null,
      ];
      result.steps.push([words.filter((word) => word !== null).join(" "), next]);
    } catch (cause) {
      if (!(cause instanceof Stuck)) throw cause;
      result.failed = true;
    }
  }
  return result;
}

function receive(state: State, thread: Thread, monitor: Monitor, term: Term): Attempt {
  const { name, type, session } = monitor;
  const refused = { steps: [], refusedBy: name };
  const unlabelled = term.cases[0].label === null;
  if (!type.transitions.some(({ label }) => (label === null) === unlabelled)) return refused;
  const pairs = [...new Set(type.transitions.map(({ pair }) => pair))];
  const heads = pairs.map(({ index }) =>
    state.pending.find((it) => it.session === session && it.queue === index),
  );
  const due = heads.flatMap((message) => {
    const transition = type.transitions.find(
      ({ pair, label }) => pair.index === message?.queue && label === message.label,
    );
    return transition
      ? [{ message, transition, arm: term.cases.find(({ label }: Term) => label === message.label) }]
      : [];
  });
  if (due.length === 0) return heads.includes(undefined) ? { steps: [] } : refused;
  if (due.some(({ arm, message }) => !arm || arm.variables.length > message.values.length)) return refused;
  const unmarked = due.filter(({ message }) => !actionNamed(state, message.send).marked);
  const steps = unmarked.map(({ message, transition, arm }): Steps[number] => {
    const rule = unlabelled ? "In" : "Bra";
    const process = substituteAll(arm.next, arm.variables, message.values);
    const { next, monitor: moved, id } = act(state, thread, name, rule, process, arm.label);
    moved.type = transition.next;
    moved.seen = afterMessage(monitor.seen, transition, message.values, state.program.module);
    moved.store = [
      ...moved.store,
      ...arm.variables.map((it: Term, at: number) => [it.name, message.values[at]]),
    ];
    next.actions.at(-1).took = message.send;
    next.pending.splice(state.pending.indexOf(message), 1);
    next.history.push({ ...message, receipt: id });
    const named = pairs.length > 1 || type.inArm ? [message.from, message.label] : [];
    return [[rule, thread.location, ...named].filter((word) => word !== null).join(" "), next];
  });
  return { steps };
}

export function forward(state: State): Steps {
  const marked = state.actions.filter((action) => action.marked);
  const free = ([, { actions }]: Steps[number]) => {
    const { thread, monitor } = actions[actions.length - 1];
    return !marked.some((action) => action.thread === thread || action.monitor === monitor);
  };
  return [...inits(state), ...state.threads.flatMap((thread) => attempt(state, thread).steps).filter(free)];
}
