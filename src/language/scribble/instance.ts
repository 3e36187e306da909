import type { Jump } from "../parts.js";
import type { GlobalDeclaration, Identifier, LoopVariable, MessageType, ValueType } from "../terms.js";
import { declaredType, type ExternalNames, undeclaredType } from "./data-types.js";
import type { Definition } from "./definitions.js";
import { conjunction } from "./expressions.js";
import type { Call, Parameter, Payload, ScribbleMessage, StateVariable } from "./tree.js";

/** A protocol with its roles and parameters given, and what comes after it. */
export interface Instance {
  readonly definition: Definition;
  readonly names: ExternalNames;
  readonly declarationOf: (definition: Definition) => GlobalDeclaration;
  readonly roles: ReadonlyMap<string, string>;
  readonly messages: ReadonlyMap<Parameter, MessageType>;
  readonly types: ReadonlyMap<Parameter, ValueType>;
  readonly next: Jump;
  /** The parallel arm that it runs in, whose `end` is not the protocol's; 0 for none. */
  readonly arm: number;
}

/** With nobody to give them, a `sig` parameter is a label and a `type` parameter is opaque. */
export function rootInstance(
  definition: Definition,
  names: ExternalNames,
  declarationOf: Instance["declarationOf"],
): Instance {
  const { roles, parameters } = definition.tree;
  const ofKind = (wanted: Parameter["kind"]): Parameter[] => parameters.filter(({ kind }) => kind === wanted);
  return {
    definition,
    names,
    declarationOf,
    roles: new Map(roles.map(({ name }) => [name, name])),
    messages: new Map(ofKind("sig").map((sig) => [sig, { label: sig.name, payload: [] }])),
    types: new Map(ofKind("data").map((data) => [data, { ...data, kind: "named", definition: null }])),
    next: null,
    arm: 0,
  };
}

export function calledInstance(call: Call, definition: Definition, next: Jump, caller: Instance): Instance {
  const { tree } = definition;
  const roles = new Map(call.roles.map((role, at) => [tree.roles[at]?.name ?? "", player(role, caller)]));
  const messages = new Map<Parameter, MessageType>();
  const types = new Map<Parameter, ValueType>();
  for (const [at, operand] of call.operands.entries()) {
    const parameter = tree.parameters[at];
    if (parameter?.kind === "sig") messages.set(parameter, messageIn(caller, operand));
    else if (parameter && operand.kind === "reference") types.set(parameter, payloadIn(caller, operand));
  }
  return { ...caller, definition, roles, messages, types, next };
}

/** Equal for instances that behave the same. */
export function keyOf({ definition, roles, messages, types, next, arm }: Instance): string {
  const { source, start } = definition.tree.span;
  const typeKey = (type: ValueType): string => ("name" in type ? `${type.kind} ${type.name}` : "");
  return JSON.stringify([
    source.path,
    start,
    [...roles.values()],
    [...messages.values()].map(({ label, payload, guard }) => [
      label,
      payload.map(typeKey),
      guard?.span.start,
    ]),
    [...types.values()].map(typeKey),
    next,
    arm,
  ]);
}

export function player(role: Identifier, instance: Instance): string {
  return instance.roles.get(role.name) ?? role.name;
}

export function messageIn(instance: Instance, message: ScribbleMessage): MessageType {
  if (message.kind === "signature") {
    const { label, payload: fields } = message;
    const payload = fields.map(({ type }) => payloadIn(instance, type));
    const names = fields.map(({ name }) => name);
    const guard = conjunction(fields.map(({ refinement }) => refinement));
    return { label, payload, ...(names.some(Boolean) && { names }), ...(guard && { guard }) };
  }
  const meaning = instance.definition.meanings.get(message);
  const label = (meaning && instance.names.get(meaning)) ?? message.name;
  return (meaning && instance.messages.get(meaning)) ?? { label, payload: [] };
}

export function variablesIn(instance: Instance, variables: readonly StateVariable[]): LoopVariable[] {
  return variables.map(({ type, roles, ...variable }) => ({
    ...variable,
    type: type && payloadIn(instance, type),
    ...(roles.length > 0 && { roles: roles.map((role) => player(role, instance)) }),
  }));
}

function payloadIn(instance: Instance, payload: Payload): ValueType {
  if (payload.kind === "delegation") {
    const name = `${payload.protocol.name}@${payload.role.name}`;
    const found = instance.definition.delegated.get(payload);
    const delegates = found && (() => ({ protocol: instance.declarationOf(found), role: payload.role.name }));
    return { kind: "named", name, definition: null, ...(delegates && { delegates }), span: payload.span };
  }
  const meaning = instance.definition.meanings.get(payload);
  if (meaning && "externalName" in meaning) return declaredType(meaning, instance.names, payload);
  return (meaning && instance.types.get(meaning)) ?? undeclaredType(payload);
}
