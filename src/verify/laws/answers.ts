// Live roles, for a search that checks laws.
import type { Configuration, System } from "../../engine/index.js";
import type { Moment } from "../../history/index.js";
import { type LiveCode, LiveRoles } from "../explore/live-roles.js";

export class Answers {
  /** Why the live roles stay where they start, if they do. */
  readonly notRun: string | null = null;
  private readonly live: LiveRoles;

  constructor(system: System, code: LiveCode = {}) {
    this.live = new LiveRoles(system, code);
    // Whether a program only waits is settled when nothing else can happen, so its state depends on the way to it.
    if (system.sites.some(({ command }) => command !== undefined))
      this.notRun = "programs (exec) are not run for this";
    else if (this.live.exist && !code.oracle) this.notRun = "roles in TypeScript or JavaScript were not run";
  }

  /** Waits until every live role has said what it does next. */
  give(configuration: Configuration): Configuration {
    let answered = this.notRun ? configuration : null;
    while (!answered) answered = this.live.answer(configuration);
    return answered;
  }

  giveAt(moment: Moment): Moment {
    return this.live.exist ? { ...moment, configuration: this.give(moment.configuration) } : moment;
  }
}
