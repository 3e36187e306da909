import type { Oracle } from "../../engine/index.js";
import { excerpt, UsageError } from "../../support/index.js";
import { ExecRole } from "../exec/role.js";
import type { LiveRole } from "../live-role.js";
import { ModuleRole } from "./role.js";
import { RoleThread } from "./thread.js";

export interface LiveOptions {
  /** How long a role may take to reach its next call, in milliseconds. */
  readonly timeLimit?: number;
}

const DEFAULT_TIME_LIMIT = 5000;

/** Runs each live role in a thread or a process of its own, started at the first question about it. */
export function createLiveOracle(options: LiveOptions = {}): Oracle {
  const roles = new Map<string, LiveRole>();
  return {
    ask(question) {
      const { location, module, program } = question;
      let role = roles.get(location);
      if (!role) {
        const limit = options.timeLimit ?? timeLimitFromEnvironment();
        role = program ? new ExecRole(program, module, limit) : new ModuleRole(new RoleThread(module, limit));
        roles.set(location, role);
      }
      return role.ask(question);
    },
    close() {
      for (const role of roles.values()) role.stop();
      roles.clear();
    },
  };
}

export function timeLimitFromEnvironment(otherwise = DEFAULT_TIME_LIMIT): number {
  const text = process.env.RMP_TUI_TIME_LIMIT;
  if (!text) return otherwise;
  if (Number(text) > 0) return Number(text);
  throw new UsageError(
    `RMP_TUI_TIME_LIMIT must be a positive number of milliseconds, not "${excerpt(text)}"`,
  );
}
