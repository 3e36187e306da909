import type { Answer, Question, Turn } from "../../engine/index.js";
import { type LiveRole, sameTurn } from "../live-role.js";
import type { RoleThread } from "./thread.js";

/** A role that a function plays, in a worker thread of its own. */
export class ModuleRole implements LiveRole {
  /** The question that the thread is working on, named by its newest turn. */
  private asked: { readonly latest: Turn | null } | undefined;
  /** The answer at which the role's function now waits. */
  private waitingAt: Answer | undefined;

  constructor(private readonly thread: RoleThread) {}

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

  stop(): void {
    this.thread.stop();
  }

  private collect(): Answer | undefined {
    const answer = this.thread.poll();
    if (!answer) return undefined;
    this.asked = undefined;
    this.waitingAt = answer.op === "return" || answer.op === "fail" ? undefined : answer;
    return answer;
  }
}
