import type { Answer, Oracle, Question, Turn } from "../../engine/index.js";
import { excerpt, sameValues, UsageError } from "../../support/index.js";
import { RoleThread } from "./thread.js";

export interface LiveOptions {
  /** How long a role may take to reach its next call, in milliseconds. */
  readonly timeLimit?: number;
}

const DEFAULT_TIME_LIMIT = 5000;

/** Runs each live role in a worker thread of its own, started at the first question about it. */
export function createLiveOracle(options: LiveOptions = {}): Oracle {
  const roles = new Map<string, LiveRole>();
  return {
    ask(question) {
      const key = `${question.location} ${question.module}`;
      let role = roles.get(key);
      if (!role) {
        const thread = new RoleThread(question.module, options.timeLimit ?? timeLimitFromEnvironment());
        role = new LiveRole(thread);
        roles.set(key, role);
      }
      return role.ask(question);
    },
    close() {
      for (const role of roles.values()) role.thread.stop();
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

class LiveRole {
  /** The question that the thread is working on, named by its newest turn. */
  private asked: { readonly latest: Turn | null } | undefined;
  /** The answer at which the role's function now waits. */
  private waitingAt: Answer | undefined;

  constructor(readonly thread: RoleThread) {}

  ask(question: Question): Answer | undefined {
    const { latest, effects } = question;
    // A question that was given up is seen through, so that no effect is cut in half.
    if (this.asked && !sameTurn(this.asked.latest, latest) && !this.collect()) return undefined;
    if (!this.asked) {
      this.thread.request(
        latest && latest.answer === this.waitingAt
          ? { kind: "resume", received: latest.received, effects }
          : { kind: "start", past: question.past(), hasArms: question.hasArms, effects },
      );
      this.asked = { latest };
    }
    return this.collect();
  }

  private collect(): Answer | undefined {
    const answer = this.thread.poll();
    if (!answer) return undefined;
    this.asked = undefined;
    this.waitingAt = answer.op === "return" || answer.op === "fail" ? undefined : answer;
    return answer;
  }
}

function sameTurn(a: Turn | null, b: Turn | null): boolean {
  if (a?.answer !== b?.answer || a?.received?.label !== b?.received?.label) return false;
  if (a?.received?.peer !== b?.received?.peer) return false;
  return sameValues(a?.received?.values ?? [], b?.received?.values ?? []);
}
