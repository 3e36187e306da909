import type { Identifier } from "../../language/index.js";
import {
  describeHeap,
  error,
  grouped,
  InputError,
  isShortOfMemory,
  MORE_MEMORY,
} from "../../support/index.js";

const MAX_ROLES = 1_000;
/** For each automaton, before it is minimised. */
const MAX_STATES = 200_000;
/** Exchanges looked at, over all roles. Determinising can take exponential time in few states' worth of text. */
const MAX_WORK = 30_000_000;
const HEAP_SHARE = 0.85;
const WORK_PER_MEMORY_CHECK = 10_000;

/** Ends the projection of one protocol, with a diagnostic, when it outgrows a limit. */
export class Budget {
  private work = 0;
  private nextMemoryCheck = WORK_PER_MEMORY_CHECK;

  constructor(private readonly protocol: Identifier) {}

  spend(work: number): void {
    this.work += work;
    if (this.work > MAX_WORK) this.refuse("takes more than", MAX_WORK, "steps to project");
    if (this.work < this.nextMemoryCheck) return;
    this.nextMemoryCheck = this.work + WORK_PER_MEMORY_CHECK;
    if (!isShortOfMemory(HEAP_SHARE)) return;
    const message = `the automata of ${this.protocol.name} do not fit ${describeHeap()}`;
    throw new InputError([error("too-large", message, this.protocol.span, MORE_MEMORY)]);
  }

  countRoles(roles: number): void {
    if (roles > MAX_ROLES) this.refuse("has more than", MAX_ROLES, "roles");
  }

  countStates(states: number): void {
    if (states > MAX_STATES) this.refuse("needs an automaton of more than", MAX_STATES, "states");
  }

  private refuse(verb: string, limit: number, unit: string): never {
    const message = `${this.protocol.name} ${verb} ${grouped(limit)} ${unit}, which is the limit`;
    throw new InputError([error("too-large", message, this.protocol.span)]);
  }
}
