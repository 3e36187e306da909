import { type Diagnostic, warning } from "../../support/index.js";
import { calleesOf } from "../calls.js";
import { baseOf } from "../data/types.js";
import { hasPayload } from "../endpoints.js";
import type { Program } from "../program.js";
import { hasCalls } from "../states.js";
import { Agenda } from "./agenda.js";
import { Context, TooIntricate } from "./context.js";
import { Delegations } from "./delegations.js";
import { Expressions } from "./expressions.js";
import { checkPartners, checkStart } from "./partners.js";
import { checkProcess } from "./processes.js";
import { findScopes, type Scopes } from "./scopes.js";

/** The static check. With no diagnostic at all, the program is well typed. */
export function checkProgram(program: Program): Diagnostic[] {
  return analyse(program)
    .context.diagnostics()
    .sort((a, b) => a.span.start - b.span.start);
}

/** Why the laws that speak of simple programs do not apply to this one, or null if they do. */
export function whyNotSimple(program: Program): string | null {
  const { context, delegations } = analyse(program);
  if (context.diagnostics().length > 0) return "it does not pass the static check";
  if (program.module.processes.some(({ body }) => body.kind === "module"))
    return "a role is written outside the calculus";
  if ([...program.protocols.values()].some(({ merge }) => merge === "automaton"))
    return "it needs the automaton merge";
  if ([...program.protocols.values()].some(({ local }) => local)) return "it has no global type";
  if ([...program.protocols.values()].some(hasCalls)) return "it calls a nested protocol";
  if (context.armsInTurn) return "one thread takes parallel arms in an order of its own";
  if (context.scopes.sides.size > 0) return 'it uses "|"';
  for (const [name, protocol] of program.protocols) {
    const { roles } = protocol;
    const players = program.module.processes.filter(({ protocol }) => protocol.name === name);
    const played = new Set(players.map(({ role }) => role.name));
    if (roles.some((role) => !played.has(role.name) && delegations.get(name)?.reach(role.name)))
      return "a generated role receives an endpoint";
    if (played.size < roles.length && hasPayload(protocol, (type) => baseOf(type).kind === "chan"))
      return "a generated role may send or receive an endpoint";
  }
  return context.lateDelegation ? "a role receives an endpoint before its own end" : null;
}

function analyse(program: Program): { context: Context; delegations: ReadonlyMap<string, Delegations> } {
  const scopes = findScopes(program.module);
  const delegations = new Map(
    program.module.processes.map(({ protocol }) => [protocol.name, new Delegations()]),
  );
  // A receiver may be checked before the sender shows that its code holds an endpoint.
  for (;;) {
    const context = pass(program, scopes, delegations);
    if (![...delegations.values()].map((it) => it.revised()).includes(true)) return { context, delegations };
  }
}

function pass(program: Program, scopes: Scopes, byProtocol: ReadonlyMap<string, Delegations>): Context {
  const context = new Context(program.module.source.text.length, scopes);
  const stillborn = checkStart(program);
  if (stillborn) context.report(stillborn);
  for (const protocol of stillborn ? [] : program.protocols.values()) {
    const players = program.module.processes.filter((process) => process.protocol.name === protocol.name);
    for (const diagnostic of checkPartners(protocol, players)) context.report(diagnostic);
  }
  const played = [...program.protocols.values(), ...calleesOf(program.protocols.values())];
  for (const declaration of program.module.processes) {
    const { name, span, protocol, endpoint, body } = declaration;
    const role = played
      .find((it) => it.name === protocol.name)
      ?.roles.find((it) => it.name === declaration.role.name);
    const delegations = byProtocol.get(protocol.name);
    if (body.kind === "module" || !endpoint || !role || !delegations) continue;
    const checker = { context, delegations, expressions: new Expressions(context), agenda: new Agenda() };
    try {
      checkProcess(checker, body, endpoint, role);
    } catch (cause) {
      if (!(cause instanceof TooIntricate)) throw cause;
      const message = `${name} is only partly checked: ${cause.message}`;
      context.report(warning("partly-checked", message, span, "its monitor still checks every run"));
    }
  }
  return context;
}
