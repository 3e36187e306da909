import type { Agenda } from "./agenda.js";
import type { Context } from "./context.js";
import type { Delegations } from "./delegations.js";
import type { Expressions } from "./expressions.js";

/** What checking one `process` declaration works with. */
export interface Checker {
  readonly context: Context;
  readonly expressions: Expressions;
  readonly delegations: Delegations;
  readonly agenda: Agenda;
}
