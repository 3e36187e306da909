import type { Conversation, RecordedMessage, TrafficEvent } from "../events.js";

export type LoggedMessage = Omit<RecordedMessage, "kind" | "conversation" | "index" | "after">;

const SESSIONS_IN_A_BATCH = 500;

interface Session {
  readonly conversation: Conversation;
  count: number;
  /** By file, what waits to be merged, and the latest message that has been let go. */
  readonly files: Map<string, { readonly waiting: LoggedMessage[]; taken: number; latest?: RecordedMessage }>;
}

/** Joins the logs of several programs. Only the order within a file is known; times just interleave the files. */
export class LogMerger {
  private readonly sessions = new Map<string | null, Session>();

  /** `holds`: the files come one after another, so nothing can be let go before the end. */
  constructor(
    private readonly emit: (event: TrafficEvent) => void,
    private readonly holds: boolean,
  ) {}

  add(name: string | null, message: LoggedMessage): void {
    const session = this.sessions.get(name) ?? {
      conversation: { name, kind: "log" },
      count: 0,
      files: new Map(),
    };
    const file = session.files.get(message.file) ?? { waiting: [], taken: 0 };
    this.sessions.set(name, session);
    session.files.set(message.file, file);
    file.waiting.push(message);
    if (!this.holds) this.merge(session);
  }

  /** At the end of the inputs. Says whether more is left. */
  finishSome(): boolean {
    let done = 0;
    for (const [name, session] of this.sessions) {
      if (done++ === SESSIONS_IN_A_BATCH) return true;
      this.merge(session);
      this.emit({ kind: "end", conversation: session.conversation });
      this.sessions.delete(name);
    }
    return false;
  }

  private merge(session: Session): void {
    const { conversation } = session;
    const files = [...session.files.values()];
    const nextTime = ({ waiting, taken }: (typeof files)[number]): number =>
      taken < waiting.length ? (waiting[taken]?.time ?? 0) : Number.POSITIVE_INFINITY;
    for (;;) {
      const file = files.reduce((first, other) => (nextTime(other) < nextTime(first) ? other : first));
      const logged = file.waiting[file.taken];
      if (!logged) break;
      file.taken++;
      const after = file.latest ? [file.latest] : [];
      file.latest = { kind: "message", conversation, index: session.count++, ...logged, after };
      this.emit(file.latest);
    }
    for (const file of files) file.taken = file.waiting.length = 0;
  }
}
