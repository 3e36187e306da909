// Playing one side of a recording, without the screen.
import { once } from "node:events";
import type { Readable, Writable } from "node:stream";
import { addPlay, saveRun } from "../../debugger/index.js";
import {
  converse,
  detailLines,
  findingHead,
  framingOf,
  LastWords,
  Lead,
  type Part,
  type PlayConnection,
  type Player,
  type PlayFinding,
  type Streams,
  Stub,
  totalLine,
  totalOf,
} from "../../play/index.js";
import { describeEnding, type Ending, startChild } from "../../support/child.door.js";
import { excerpt, stringifyJson, UsageError } from "../../support/index.js";
import type { Framing } from "../../traffic/index.js";
import { EXIT, type ExitCode, hasTerminal, type Invocation } from "../invocation.js";
import { debuggerOn } from "../opening.js";
import { withShell } from "../printing.js";
import type { PLAY } from "../usage/play.js";

const SHOWN_WARNINGS = 20;

export async function playLead(invocation: Invocation<typeof PLAY>, part: Part): Promise<ExitCode> {
  const { flags } = invocation;
  if (hasTerminal() && !flags.check && !flags.json && flags.log === undefined)
    return showPlay(invocation, part);
  const lead = new Lead(part, flags);
  const program = startProgram(invocation);
  const framing = flags.framing ?? framingOf(part.recording);
  let hint: string | undefined;
  try {
    const connection = await converse(lead, framing, program, () => {
      if (lead.phase === "closing") program.output.end();
      return lead.phase === "over";
    });
    if (program.ending && !lead.fault) lead.ended(program.ending);
    hint = hintFor(connection, framing);
  } finally {
    await program.stop();
  }
  if (!lead.fault) lead.conclude();
  return new PlayReport(invocation, lead, true).finish(program.lastWords.lines, hint);
}

/** Silence often means that the two sides do not delimit their messages alike. */
function hintFor(connection: PlayConnection, framing: Framing): string | undefined {
  const { fault, peer, transcript } = connection.player;
  if (fault?.status !== "hang") return undefined;
  const unfinished = connection.takeUnfinished();
  if (unfinished) return `${peer} has begun a message and not ended it: ${excerpt(unfinished)}`;
  if (transcript.messages.some(({ from }) => from === peer)) return undefined;
  const other = framing === "content-length" ? "json-lines" : "content-length";
  return `${peer} has written nothing: it may not flush its stdout, or it may need --framing ${other}`;
}

function showPlay(
  invocation: Invocation<typeof PLAY>,
  { recording, role: side, globalType }: Part,
): Promise<ExitCode> {
  const { flags, command } = invocation;
  return withShell(invocation, {}, async (shell) => {
    shell.open(debuggerOn(invocation, recording));
    shell.stage = { ...flags, side, command, globalType };
    await (await import("../../tui/index.js")).showDebugger(shell, { ...flags, command: "play" });
    return EXIT.ok;
  });
}

/** The recording is the log's first branch, and the play its second. */
function saveLog(
  invocation: Invocation<typeof PLAY>,
  player: Player,
  stderr: readonly string[],
  path: string,
): void {
  const run = debuggerOn(invocation, player.script.recording);
  addPlay(run, player, stderr, { branch: run.timeline.branch, event: 0, change: "as it was" });
  saveRun(run, path);
}

/** Without a command, the client is whoever started this process, and all that is said to the user goes to stderr. */
export async function playStub(invocation: Invocation<typeof PLAY>, part: Part): Promise<ExitCode> {
  const stub = new Stub(part);
  const program = invocation.command.length > 0 ? startProgram(invocation) : undefined;
  const report = new PlayReport(invocation, stub, program !== undefined);
  if (!program && hasTerminal()) invocation.output.note(`This is the ${part.role} on stdio; Ctrl-D ends it.`);
  const streams = program ?? ownStreams();
  try {
    const connection = await converse(stub, invocation.flags.framing, streams, () => {
      report.catchUp();
      if (stub.hasLeft) program?.output.end();
      return !program && stub.hasLeft;
    });
    stub.conclude(program?.ending);
    connection.flush();
  } finally {
    await streams.stop();
  }
  return report.finish(program?.lastWords.lines ?? []);
}

function ownStreams() {
  const { stdin: input, stdout: output } = process;
  // A client that has gone says so by closing our input.
  output.on("error", () => {});
  return { input, output, ended: once(input, "end").catch(() => {}), stop: () => input.destroy() };
}

interface Started extends Streams {
  readonly lastWords: LastWords;
  ending?: Ending;
  stop(): Promise<void>;
}

function startProgram({ command }: Invocation<typeof PLAY>): Started {
  const child = startChild(command);
  const { stdin, stdout, stderr } = child.process;
  const lastWords = new LastWords();
  stderr?.on("data", (chunk: Buffer) => lastWords.add(chunk));
  const program: Started = {
    input: stdout as Readable,
    output: stdin as Writable,
    lastWords,
    ended: child.ended.then((ending) => (program.ending = ending)),
    async stop(): Promise<void> {
      child.stop();
      // What the program has started and set loose may hold its pipes open.
      for (const stream of [stdin, stdout, stderr]) stream?.destroy();
      const ending = await child.ended;
      if (ending.kind === "unstarted")
        throw new UsageError(`${excerpt(command[0] ?? "")} ${describeEnding(ending)}`);
    },
  };
  return program;
}

class PlayReport {
  private told = 0;
  private warned = 0;

  constructor(
    private readonly invocation: Invocation<typeof PLAY>,
    private readonly player: Player,
    private readonly ownsStdout: boolean,
  ) {}

  catchUp(): void {
    const { findings, fault } = this.player;
    for (const finding of findings.slice(this.told))
      if (finding.severity === "warning" || finding === fault || this.player instanceof Stub)
        this.tell(finding);
    this.told = findings.length;
  }

  finish(stderr: readonly string[], hint?: string): ExitCode {
    const { flags, output } = this.invocation;
    const { player } = this;
    this.catchUp();
    const total = totalOf(player);
    if (hint) output.note(hint);
    if (flags.json) this.json({ ...total, stderr });
    else {
      const isExplained = player.fault?.status === "different" || total.ok;
      if (!isExplained && stderr.length > 0)
        for (const line of [`${player.peer}'s stderr ends:`, ...stderr.map((line) => `  ${line}`)])
          output.note(line);
      this.line(totalLine(total));
    }
    if (flags.log !== undefined) saveLog(this.invocation, player, stderr, flags.log);
    return total.ok ? EXIT.ok : EXIT.fault;
  }

  private tell(finding: PlayFinding): void {
    const { flags, output } = this.invocation;
    const lines = [findingHead(finding), ...detailLines(finding).map((line) => `  ${line}`)];
    const { index: _, ...json } = finding;
    if (flags.json) this.json(json);
    else if (finding.severity === "error") for (const line of lines) this.line(line);
    else if (!flags.quiet && this.warned++ < SHOWN_WARNINGS) for (const line of lines) output.note(line);
  }

  private line(text: string): void {
    this.invocation.output[this.ownsStdout ? "line" : "note"](text);
  }

  private json(data: object): void {
    if (this.ownsStdout) this.invocation.output.json(data);
    else this.line(stringifyJson(data));
  }
}
