import { actorOf, operationOf, type Protocol, type Role } from "../../protocol/index.js";
import { Fingerprints } from "../fingerprints.js";
import { afterEnd, type SessionProblem } from "./problems.js";
import type { Entry } from "./record.js";
import { Replay, type ReplayedRole } from "./replay.js";
import { conclude } from "./search.js";
import { Guess } from "./silent-roles.js";
import { judge, type SessionVerdict, verdictOf } from "./verdict.js";

/** Judges interleaved sessions as their records come, and forgets each one as soon as it can. */
export class Checker {
  sessions = 0;
  /** Entries and messages that wait for their counterpart, in all and by the index of their role. */
  waiting = 0;
  readonly waitingByRole: number[];
  /** The roles that logged nothing in some session, so that what they did was taken from their peers. */
  readonly inferred = new Set<Role>();
  private readonly open = new Map<string | null, Replay>();
  private readonly finished = new Fingerprints();
  private readonly failed = new Set<string | null>();
  private absent: readonly Role[] = [];

  /** `report` hears of each session that is not in order, once. */
  constructor(
    private readonly protocol: Protocol,
    private readonly report: (verdict: SessionVerdict) => void,
  ) {
    this.waitingByRole = protocol.roles.map(() => 0);
  }

  add(entry: Entry): void {
    const replay = this.open.get(entry.session) ?? this.begin(entry);
    if (!replay) return;
    replay.add(entry);
    this.review(entry.session, replay);
  }

  /** Says that these roles have no records at all, so that they are inferred without waiting for the end. */
  setAbsent(roles: readonly Role[]): void {
    this.absent = roles;
    for (const role of roles) this.inferred.add(role);
    for (const [session, replay] of this.open) this.review(session, replay);
  }

  finish(): void {
    for (const [session, replay] of this.open) {
      this.open.delete(session);
      const { guess, problem } = conclude(replay);
      for (let action = guess.inferred; action; action = action.earlier) {
        this.inferred.add(actorOf({ op: operationOf(action.transition), pair: action.transition.pair }));
      }
      if (problem) this.report(verdictOf(session, problem));
    }
  }

  private begin(entry: Entry): Replay | undefined {
    const { session } = entry;
    if (this.failed.has(session)) return undefined;
    if (this.finished.has(session)) {
      this.fail(session, afterEnd(entry));
      return undefined;
    }
    const replay = new Replay(this.protocol, this.count);
    this.open.set(session, replay);
    this.sessions++;
    return replay;
  }

  private review(session: string | null, replay: Replay): void {
    if (this.absent.length > 0)
      new Guess(
        replay,
        this.absent.map((role) => replay.player(role)),
      ).takeForced();
    if (replay.isDone) replay.settle();
    if (replay.problem) {
      replay.release();
      this.open.delete(session);
      this.fail(session, replay.problem);
    } else if (replay.isDone || (this.absent.length > 0 && this.isDoneButForAbsent(replay))) {
      replay.release();
      this.open.delete(session);
      this.finished.add(session);
    }
  }

  private isDoneButForAbsent(replay: Replay): boolean {
    const isOver = ({ role, state }: ReplayedRole): boolean =>
      state.kind === "end" || this.absent.includes(role);
    return replay.players.every(isOver) && judge(replay) === undefined;
  }

  private fail(session: string | null, problem: SessionProblem): void {
    this.failed.add(session);
    this.report(verdictOf(session, problem));
  }

  private readonly count = ({ index }: Role, change: number): void => {
    this.waiting += change;
    this.waitingByRole[index] = (this.waitingByRole[index] ?? 0) + change;
  };
}
