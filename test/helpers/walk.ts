import assert from "node:assert/strict";
import { bindingsOf } from "../../src/engine/actions.js";
import { unmetPremise } from "../../src/engine/apply.js";
import { monitorsOf } from "../../src/engine/arms.js";
import { type Configuration, type Send, valuesOf } from "../../src/engine/configuration.js";
import { digest } from "../../src/engine/digest.js";
import { enabled } from "../../src/engine/enabled.js";
import { initial } from "../../src/engine/initial.js";
import { isForward, stepName } from "../../src/engine/step.js";
import { toJson, type Value } from "../../src/engine/values.js";
import { compare } from "../../src/history/global/comparison.js";
import { firstMoment, moveOf } from "../../src/history/moment.js";
import { outcomeOf } from "../../src/history/problems.js";
import { pendingMessages, receiptsNewestFirst } from "../../src/history/queue.js";
import type { Program } from "../../src/protocol/program.js";
import * as reference from "./reference/index.js";
import type { Value as ReferenceValue } from "./reference/terms.js";

/** Code is compared by what it does later, and the spelling of a fresh name is left open. */
function shown(value: Value): unknown {
  if (typeof value !== "object") return value;
  if (value.kind === "closure" || value.kind === "endpoint")
    return value.kind === "closure" ? "code" : "endpoint";
  return value.kind === "name" ? `name ${value.name.includes("@") ? "fresh" : value.name}` : toJson(value);
}

function shownByReference(value: ReferenceValue): unknown {
  if (value.kind === "code" || value.kind === "endpoint") return value.kind;
  return value.kind === "name" ? `name ${value.value}` : value.value;
}

function append(lists: Record<string, unknown[]>, key: string, item: unknown): void {
  lists[key] = [...(lists[key] ?? []), item];
}

function observe(state: Configuration) {
  const facts: Record<string, unknown[]> = {};
  for (const session of state.sessions) {
    const add = (part: string, message: Send) => {
      const { pair, label } = message.transition;
      const key = `${part} ${session.request.name} ${pair.from.name} ${pair.to.name} ${pair.index}`;
      append(facts, key, [label, valuesOf(message).map(shown)]);
    };
    for (const receipt of [...receiptsNewestFirst(state, session)].reverse()) {
      add("history", receipt.message);
      for (const [name, value] of bindingsOf(receipt))
        append(facts, `store ${receipt.site.name}`, [name, shown(value)]);
    }
    for (const message of pendingMessages(state, session)) add("pending", message);
    for (const { site, type, tagged } of monitorsOf(state, session)) {
      facts[`monitor ${site.name}`] = [type.id, tagged];
    }
  }
  return { ...facts, status: outcomeOf(state).status };
}

function observeReference(state: reference.State) {
  const facts: Record<string, unknown[]> = {};
  for (const part of ["history", "pending"] as const)
    for (const { session, from, to, queue, label, values } of state[part])
      append(facts, `${part} ${session} ${from} ${to} ${queue}`, [label, values.map(shownByReference)]);
  for (const { name, type, store } of state.monitors) {
    for (const [variable, value] of store.slice(1))
      append(facts, `store ${name}`, [variable, shownByReference(value)]);
    facts[`monitor ${name}`] = [
      type.id,
      state.actions.some(({ monitor, marked }) => marked && monitor === name),
    ];
  }
  return { ...facts, status: reference.status(state) };
}

/**
 * Takes the same steps in the engine and in the reference, one for each number, and throws where they differ.
 * It leans forward and backward by turns, and adds the rules, statuses and orders that it meets to `met`.
 */
export function walkBoth(program: Program, numbers: readonly number[], met: Set<string>): void {
  let moment = firstMoment(initial(program));
  let expected = reference.initial(program);
  const digests = new Map<string, string>();
  const identities = new Map<string, string>();
  const run: string[] = [];
  for (const [turn, number] of numbers.entries()) {
    const state = moment.configuration;
    const after = `after ${run.join(" · ")}`;
    const offered = (["atomic", "decoupled"] as const).map((mode) => {
      const [steps, successors] = [enabled(state, mode), reference.steps(expected, mode)];
      assert.deepEqual(
        { after, steps: steps.map(stepName).sort() },
        { after, steps: [...successors.keys()].sort() },
      );
      for (const step of steps) assert.equal(unmetPremise(state, step), null, `${stepName(step)} ${after}`);
      return { steps, successors };
    });
    const facts = observe(state);
    assert.deepEqual({ after, ...facts }, { after, ...observeReference(expected) });
    const [hash, identity] = [digest(state), reference.identity(expected)];
    assert.equal(digests.get(identity) ?? hash, hash, `one state has two digests ${after}`);
    assert.equal(identities.get(hash) ?? identity, identity, `two states have one digest ${after}`);
    digests.set(identity, hash);
    identities.set(hash, identity);

    const { steps, successors } = offered[number % 3 === 0 ? 0 : 1];
    const leaning = steps.filter(({ rule }) => isForward(rule) === turn % 45 < 30);
    const choices = leaning.length > 0 && number % 5 > 0 ? leaning : steps;
    const step = choices[Math.floor(number / 15) % choices.length];
    met.add(facts.status);
    if (!step) continue;
    met.add(step.rule);
    run.push(stepName(step));
    const move = moveOf(moment, step);
    const next = successors.get(stepName(step));
    const order = reference.orderOf(expected, next);
    if (order !== undefined) assert.equal(compare(move).order, order, `the order of ${run.at(-1)} ${after}`);
    if (order) met.add(order);
    moment = move.after;
    expected = next;
  }
}
