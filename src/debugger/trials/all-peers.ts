// A trial in which the program stands for all of the generated role's peers. What they tell each other is not seen,
// so only that role's monitor runs, and a failure opens as its trace does.
import {
  type Connection,
  ConnectionLost,
  connect,
  NotContacted,
  ProtocolViolation,
  type TraceRecord,
} from "../../connect/index.js";
import {
  boundaryValues,
  fromJson,
  inItsArm,
  interleaved,
  type KnowledgeByArm,
  knowledgeAfter,
  knowledgeAt,
  type LocalState,
  movesOf,
  type Program,
  type Role,
  sampleOf,
  satisfying,
  type Transition,
  toJson,
  transitionFor,
} from "../../protocol/index.js";
import { MAX_LINE_BYTES, ProgramLink } from "../../roles/index.js";
import { type Json, placeOf, showMessage, stringifyJson } from "../../support/index.js";
import { importTraces } from "../../traffic/index.js";
import { Debugger } from "../debugger.js";
import { openRecording } from "../recording.js";
import { Shell } from "../shell.js";
import type { Task } from "../task.js";
import type { Chooser, Decision, Limits, Trial, Trouble } from "./trial.js";

/** `transition` is that of its own arm, and `move` that of the interleaved state. */
type Send = Decision & { readonly move: Transition };

export function* tryAllPeers(
  program: Program,
  role: Role,
  command: string,
  chooser: Chooser,
  limits: Limits,
): Task<Trial> {
  let trial: Trial | undefined;
  yield new Walk(program, role, new ProgramLink(command, role, limits.timeLimit), chooser)
    .run(limits.maxSteps)
    .then((done) => (trial = done));
  return trial as Trial;
}

class Walk {
  private readonly records: TraceRecord[] = [];
  private readonly decisions: Decision[] = [];
  private readonly session: Connection;
  private state: LocalState;
  private knowledge: KnowledgeByArm | undefined;
  private failure: Trouble | undefined;
  private obstacle: Trouble | undefined;

  constructor(
    private readonly program: Program,
    private readonly role: Role,
    private readonly link: ProgramLink,
    private readonly chooser: Chooser,
  ) {
    this.state = interleaved(role.start);
    this.knowledge = role.knowledge;
    this.session = connect({
      protocol: program.main,
      role: role.name,
      transport: link,
      // The place of the call would be in this file.
      trace: ({ at: _, ...record }) => this.records.push(record),
      maxFrameBytes: MAX_LINE_BYTES,
    });
  }

  async run(maxSteps: number): Promise<Trial> {
    const { link, session, records, decisions } = this;
    let began = 0;
    try {
      for (let goesOn = true; goesOn && !session.done && records.length < maxSteps; ) {
        began = performance.now();
        goesOn = (await this.send()) || (await this.receive());
      }
      const leaving = session.done ? link.describeLeaving() : undefined;
      if (leaving) this.failure = this.trouble("code", `the program ${leaving}`);
    } finally {
      link.stop();
    }
    return {
      decisions,
      length: records.length,
      failure: this.failure,
      silence: performance.now() - began,
      obstacle: this.obstacle,
      steps: () => records.filter(({ error }) => !error).map(describeRecord),
      open: () => opened(this.program, records),
    };
  }

  private async send(): Promise<boolean> {
    const all = movesOf(this.state, "send").map(
      (move): Send => ({ move, transition: inItsArm(move), values: null }),
    );
    const allows = (send: Send): boolean =>
      !this.knowledge || knowledgeAfter(this.knowledge, send.move, this.valuesOf(send).map(toJson)) !== null;
    const edges = (send: Send): Send[] => {
      const known = knowledgeAt(this.knowledge, send.move);
      const found = known ? boundaryValues(known, send.transition, this.valuesOf(send), () => {}) : [];
      return found.map((values) => ({ ...send, values }));
    };
    const sends = all.filter(allows);
    if (sends.length === 0 && this.state.kind === "send")
      this.obstacle = this.trouble("guard", `${this.role.name} finds no values that its guards allow`);
    const send = sends.length > 0 ? this.chooser.choose({ sends, allows, edges }) : undefined;
    if (!send) return false;
    const { move, transition } = send;
    const values = this.valuesOf(send).map(toJson);
    const peer = move.peer.name;
    this.decisions.push({ transition, values: send.values });
    await (move.label === null
      ? this.session.send(peer, ...(values as [Json]))
      : this.session.select(peer, move.label, ...values));
    this.move(move, values, []);
    return true;
  }

  private async receive(): Promise<boolean> {
    const { link, state } = this;
    if (movesOf(state, "receive").length === 0) return false;
    link.expect(state);
    try {
      const { peer, label, values } = await this.session.receiveAny();
      link.received(peer, label);
      this.move(transitionFor(state, "receive", peer, label, values) as Transition, values, values as Json[]);
      return true;
    } catch (thrown) {
      if (thrown instanceof ConnectionLost)
        this.failure = this.trouble("code", `the program ${link.fault ?? "writes too far ahead"}`);
      else if (thrown instanceof ProtocolViolation)
        this.failure = this.trouble("value", thrown.message.slice(thrown.at ? `${thrown.at}: `.length : 0));
      else if (!(thrown instanceof NotContacted)) throw thrown;
      return false;
    }
  }

  private move(move: Transition, values: readonly unknown[], heard: readonly Json[]): void {
    this.knowledge &&= knowledgeAfter(this.knowledge, move, values) ?? undefined;
    this.state = interleaved(move.next);
    this.chooser.see?.(inItsArm(move), heard);
  }

  private valuesOf({ move, transition, values }: Send): NonNullable<Decision["values"]> {
    if (values) return values;
    const usual = transition.payload.map((type) => fromJson(sampleOf(type)));
    const known = knowledgeAt(this.knowledge, move);
    return (known && satisfying(known, transition, usual)) ?? usual;
  }

  private trouble(cause: Trouble["cause"], message: string): Trouble {
    const span = this.state.transitions[0]?.span ?? this.program.main.span;
    return { kind: "violation", cause, message, at: placeOf(span) };
  }
}

function describeRecord({ role, op, peer, label, values }: TraceRecord): string {
  return `${op === "send" ? `${role} → ${peer}` : `${peer} → ${role}`} ${showMessage(label, values)}`;
}

async function opened(program: Program, records: readonly TraceRecord[]): Promise<Debugger> {
  const bytes = Buffer.from(records.map((record) => `${stringifyJson({ ...record })}\n`).join(""));
  const input = { name: "live", isRepeatable: true, open: () => [bytes] };
  const [session] = records.length > 0 ? (await importTraces(program.main, [input])).sessions : [];
  const shell = new Shell({});
  if (!session) return Debugger.start(program);
  openRecording(shell, program, session);
  return shell.run;
}
