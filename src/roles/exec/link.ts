// A program as the transport of a monitored session, where it stands for all of a role's peers.
import { decodeFrame, type Transport } from "../../connect/index.js";
import { describeExpected, type LocalState, type Role } from "../../protocol/index.js";
import { excerpt } from "../../support/index.js";
import { PREPARING_LIMIT, withinLimit } from "../live-role.js";
import { RoleProcess } from "./process.js";

export class ProgramLink implements Transport {
  /** Ends the sentence "the program …", if a receipt has failed through a crash or a hang. */
  fault: string | undefined;
  /** The lines that the session has been given and has not received yet. */
  private readonly unread: string[] = [];
  private readonly process: RoleProcess;
  private state: LocalState;
  private since = performance.now();

  constructor(
    command: string,
    private readonly role: Role,
    private readonly timeLimit: number,
  ) {
    this.process = new RoleProcess(command, ".", []);
    this.state = role.start;
  }

  /** The time limit begins for what the role waits for there. */
  expect(state: LocalState): void {
    this.state = state;
    this.since = performance.now();
  }

  /** The session has taken that sender's oldest frame with that label. */
  received(peer: string, label: string | null): void {
    const at = this.unread.findIndex((line) => {
      const frame = decodeFrame(line, Number.POSITIVE_INFINITY, this.state);
      return typeof frame !== "string" && (frame.from ?? peer) === peer && (frame.label ?? null) === label;
    });
    this.unread.splice(at, 1);
  }

  send(frame: string): void {
    this.process.child.write(`${frame}\n`);
    this.process.overhear();
  }

  async receive(): Promise<string | undefined> {
    const line = this.nextLine();
    if (line !== undefined) {
      this.unread.push(line);
      return line;
    }
    const due = `${this.role.name} waits to ${describeExpected(this.state)}`;
    this.fault =
      this.process.describeEnd(`while ${due}`) ??
      `spins or hangs: ${due}, which did not come ${withinLimit(this.timeLimit)}. ${this.process.describeSilence()}`;
    return undefined;
  }

  close(): void {
    this.process.child.endInput();
  }

  /** After the role's end: what is wrong with the way in which the program leaves. */
  describeLeaving(): string | undefined {
    const { child } = this.process;
    this.close();
    this.since = performance.now();
    const line = this.unread[0] ?? this.nextLine();
    if (line !== undefined) return `wrote after the end of ${this.role.name}'s part: ${excerpt(line)}`;
    if (!child.ending)
      return `hangs: its stdin is closed, but it did not exit ${withinLimit(this.timeLimit)}`;
    if (child.ending.kind !== "exited" || child.ending.code !== 0)
      return this.process.describeEnd("at the end");
    return child.leftInput() ? "exited without reading all of its messages" : undefined;
  }

  stop(): void {
    this.process.child.stop();
  }

  /** Undefined once the program has gone or the time is up. Frames between the other roles are passed over. */
  private nextLine(): string | undefined {
    const { process } = this;
    const { child } = process;
    while (performance.now() - this.since < (child.hasStarted ? this.timeLimit : PREPARING_LIMIT)) {
      const line = process.peek();
      if (line === undefined && child.ending) break;
      if (line === undefined) {
        const hadStarted = child.hasStarted;
        process.listen(true);
        if (!hadStarted && child.hasStarted) this.since = performance.now();
        continue;
      }
      process.drop();
      const frame = decodeFrame(line, Number.POSITIVE_INFINITY, this.state);
      if (typeof frame === "string" || (frame.to ?? this.role.name) === this.role.name) return line;
    }
    return undefined;
  }
}
