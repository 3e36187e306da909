import {
  type Action,
  actionNamed,
  copy,
  type Message,
  type Monitor,
  monitorNamed,
  type State,
  type Thread,
  threadAt,
} from "./state.js";
import { evaluate, fits, Stuck, substitute, substituteAll, type Term, truth, unfold } from "./terms.js";

export type Steps = [name: string, next: State][];

/** What a thread would do if nothing were marked. */
export interface Attempt {
  steps: Steps;
  /** The monitor that refuses it. */
  refusedBy?: string;
  failed?: boolean;
}

export function inits(state: State): Steps {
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
          });
        }
        return [`Init ${membersOf(next, request.name)}`, next];
      });
    });
}

export function membersOf(state: State, session: string): string {
  const accepts = state.monitors.filter((it) => it.session === session && it.name !== session);
  return [session, ...accepts.map(({ name }) => name).sort()].join(" ");
}

function act(state: State, thread: Thread, on: string, rule: Action["rule"], process: Term, label = null) {
  const next = copy(state);
  const { location } = thread;
  const monitor = monitorNamed(next, on);
  const id = `${location}#${state.actions.filter((it) => it.thread === location).length + 1}`;
  const before = { process: thread.process, type: monitor.type, store: monitor.store };
  next.actions.push({ id, rule, label, thread: location, monitor: on, marked: false, before });
  threadAt(next, location).process = process;
  return { next, monitor, id };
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
    case "inaction":
      return { steps: [], refusedBy: monitorNamed(state, host).type.kind === "end" ? undefined : host };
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
      const monitor = monitorNamed(state, term.endpoint.value.monitor);
      if (monitor.type.kind !== term.kind) return { steps: [], refusedBy: monitor.name };
      return (term.kind === "send" ? send : receive)(state, thread, monitor, term);
    }
  }
}

function send(state: State, thread: Thread, { name, type, session, role }: Monitor, term: Term): Attempt {
  const transitions = term.offers.map(({ label }: Term) => type.transitions.find((it) => it.label === label));
  if (transitions.includes(undefined)) return { steps: [], refusedBy: name };
  const result: Attempt = { steps: [] };
  for (const [index, { label, values: operands, next: process }] of term.offers.entries()) {
    const { payload, peer, next: rest } = transitions[index];
    try {
      const values = operands.map((operand: Term) => evaluate(operand, state.program.module));
      if (
        values.length !== payload.length ||
        !values.every((it: Term, at: number) => fits(it, payload[at]))
      ) {
        result.refusedBy = name;
        continue;
      }
      const { next, monitor, id } = act(state, thread, name, label === null ? "Out" : "Sel", process, label);
      monitor.type = rest;
      next.pending.push({ session, from: role, to: peer.name, label, values, send: id, receipt: null });
      result.steps.push([
        label === null ? `Out ${thread.location}` : `Sel ${thread.location} ${label}`,
        next,
      ]);
    } catch (cause) {
      if (!(cause instanceof Stuck)) throw cause;
      result.failed = true;
    }
  }
  return result;
}

function receive(state: State, thread: Thread, { name, type, session, role }: Monitor, term: Term): Attempt {
  const refused = { steps: [], refusedBy: name };
  const unlabelled = term.cases[0].label === null;
  if (!type.transitions.some(({ label }) => (label === null) === unlabelled)) return refused;
  const from = type.transitions[0].peer.name;
  const index = state.pending.findIndex((it) => it.session === session && it.from === from && it.to === role);
  const message: Message | undefined = state.pending[index];
  if (!message) return { steps: [] };
  const transition = type.transitions.find(({ label }) => label === message.label);
  const arm = term.cases.find(({ label }: Term) => label === message.label);
  if (!transition || !arm || arm.variables.length > message.values.length) return refused;
  if (actionNamed(state, message.send).marked) return { steps: [] };
  const rule = unlabelled ? "In" : "Bra";
  const process = substituteAll(arm.next, arm.variables, message.values);
  const { next, monitor, id } = act(state, thread, name, rule, process, arm.label);
  monitor.type = transition.next;
  monitor.store = [
    ...monitor.store,
    ...arm.variables.map((it: Term, at: number) => [it.name, message.values[at]]),
  ];
  next.pending.splice(index, 1);
  next.history.push({ ...message, receipt: id });
  return { steps: [[`${rule} ${thread.location}`, next]] };
}

export function forward(state: State): Steps {
  const marked = state.actions.filter((action) => action.marked);
  const free = ([, { actions }]: Steps[number]) => {
    const { thread, monitor } = actions[actions.length - 1];
    return !marked.some((action) => action.thread === thread || action.monitor === monitor);
  };
  return [...inits(state), ...state.threads.flatMap((thread) => attempt(state, thread).steps).filter(free)];
}
