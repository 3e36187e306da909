import type { Answer, Oracle, Question, Turn } from "../../engine/answer.js";
import { UsageError } from "../../syntax/diagnostics.js";
import { excerpt, sameValues } from "../data.js";
import { RoleThread } from "./thread.js";

export interface LiveOptions {
  /** How long a role may take to reach its next call, in milliseconds. */
  readonly timeLimit?: number;
  /**
   * Answers each past once and repeats that answer from then on. A search wants this: it meets one past on many
   * paths, and a random effect must not make them differ.
   */
  readonly remember?: boolean;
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
        role = new LiveRole(thread, options.remember ?? false);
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

function timeLimitFromEnvironment(): number {
  const text = process.env.RMP_TUI_TIME_LIMIT;
  if (!text) return DEFAULT_TIME_LIMIT;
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
  /** The tree of answers given so far: what followed each one, by the message received. */
  private readonly memory = new Map<Answer | null, Map<string, Answer>>();

  constructor(
    readonly thread: RoleThread,
    private readonly remembers: boolean,
  ) {}

  ask(question: Question): Answer | undefined {
    const { latest } = question;
    const known = this.memory.get(latest?.answer ?? null)?.get(receiptKey(latest));
    if (known) return known;
    // A question that was given up is seen through, so that no effect is cut in half.
    if (this.asked && !sameTurn(this.asked.latest, latest) && !this.collect()) return undefined;
    if (!this.asked) {
      this.thread.request(
        latest && latest.answer === this.waitingAt
          ? { kind: "resume", received: latest.received }
          : { kind: "start", past: question.past() },
      );
      this.asked = { latest };
    }
    return this.collect();
  }

  private collect(): Answer | undefined {
    const answer = this.thread.poll();
    if (!answer) return undefined;
    if (this.remembers) this.remember(this.asked?.latest ?? null, answer);
    this.asked = undefined;
    this.waitingAt = answer.op === "send" || answer.op === "receive" ? answer : undefined;
    return answer;
  }

  private remember(latest: Turn | null, answer: Answer): void {
    const before = latest?.answer ?? null;
    const following = this.memory.get(before) ?? new Map<string, Answer>();
    this.memory.set(before, following.set(receiptKey(latest), answer));
  }
}

function receiptKey(turn: Turn | null): string {
  return turn?.received ? JSON.stringify([turn.received.label, turn.received.values]) : "";
}

function sameTurn(a: Turn | null, b: Turn | null): boolean {
  if (a?.answer !== b?.answer || a?.received?.label !== b?.received?.label) return false;
  return sameValues(a?.received?.values ?? [], b?.received?.values ?? []);
}
