// Opening recorded traffic from the command line: reading with progress, picking a conversation, and playing it.
import { openSync } from "node:fs";
import { ReadStream } from "node:tty";
import {
  choiceWarning,
  chosenSettings,
  type Debugger,
  findingLine,
  kindOf,
  noticeLine,
  playedRun,
  recordingSummary,
  recordingsIn,
  type Shell,
} from "../debugger/index.js";
import type { Recording } from "../history/index.js";
import { count, finish, grouped, truncate } from "../support/index.js";
import {
  fileInputs,
  Gatherer,
  type JudgeMaker,
  readMapping,
  readTraffic,
  TraceError,
  type TraceInput,
} from "../traffic/index.js";
import { expectGrowingHeap } from "./heap.js";
import { canDraw, hasTerminal, type Invocation, locate } from "./invocation.js";

/** A small file opens at once, so it would show progress only on a busy machine. */
export const QUIET_BYTES = 2 ** 20;
const LONGEST_NAME = 200;

/** The files, if they are recorded traffic rather than one program, script or log. */
export function trafficIn({ files, flags, output }: Invocation): string[] | undefined {
  const quiet = { note: (): void => {} };
  const isTraffic = (file: string): boolean => file === "-" || kindOf(locate(file, quiet)) === "traffic";
  const isWanted =
    flags.map !== undefined || (files.length > 1 ? files.some(isTraffic) : files.every(isTraffic));
  return files.length > 0 && isWanted ? files.map((file) => locate(file, output)) : undefined;
}

/** Whether there can be a screen. When the traffic comes on standard input, the keys still come from the terminal. */
export function takeScreen(inputs: readonly TraceInput[]): boolean {
  if (hasTerminal()) return true;
  if (!canDraw() || !inputs.some(({ name }) => name === "stdin")) return false;
  try {
    const value = new ReadStream(
      process.platform === "win32" ? openSync("\\\\.\\CONIN$", "r+") : openSync("/dev/tty", "r"),
    );
    Object.defineProperty(process, "stdin", { value });
    return true;
  } catch {
    return false;
  }
}

/** The gatherer fills as the reading goes on. With a signal, files are followed until it. */
export function startGathering(
  { flags, output }: Invocation,
  inputs: readonly TraceInput[],
  judge?: JudgeMaker,
  signal?: AbortSignal,
): { gatherer: Gatherer; reading: Promise<void> } {
  const names = inputs.map(({ name }) => name);
  const gatherer = new Gatherer(names, { session: flags.session, judge });
  const mapping = flags.map === undefined ? undefined : readMapping(flags.map);
  const onProgress = (bytes: number, total: number | undefined): void => {
    if (bytes > QUIET_BYTES)
      output.progress(
        () =>
          `reading: ${grouped(gatherer.size)} messages${total ? `, ${Math.floor((100 * bytes) / total)}%` : ""}`,
      );
  };
  const read = async (): Promise<void> => {
    const options = signal ? { mapping, follow: true, signal } : { mapping, onProgress };
    for await (const events of readTraffic(inputs, options)) {
      if (signal?.aborted) return;
      gatherer.take(events);
    }
  };
  if (!signal) expectGrowingHeap();
  return { gatherer, reading: read() };
}

export function debuggerOn({ flags, output }: Invocation, recording: Recording): Debugger {
  const all = count(recording.messages.length, "message");
  const onProgress = (done: number): void => output.progress(() => `opening: ${grouped(done)} of ${all}`);
  const run = finish(playedRun(recording, chosenSettings(flags), { onProgress }));
  output.flush();
  return run;
}

/** Opens the worst conversation, where nobody can pick one. If a record is unreadable, it is open when this throws. */
export async function openWorst(
  invocation: Invocation,
  shell: Shell,
  paths: readonly string[],
): Promise<void> {
  const { gatherer, reading } = startGathering(invocation, fileInputs(paths));
  await reading;
  const recordings = recordingsIn(gatherer, invocation.flags.session);
  shell.open(debuggerOn(invocation, recordings[0]));
  for (const message of [...gatherer.warnings.map(noticeLine), ...choiceWarning(recordings)])
    shell.report({ kind: "warning", message });
  if (gatherer.errors.length > 0) throw new TraceError(gatherer.errors);
}

/** Undefined if the user quits instead. */
export async function pickRecording(
  { flags, output }: Invocation,
  recordings: readonly Recording[],
): Promise<Recording | undefined> {
  output.flush();
  if (recordings.length === 1) return recordings[0];
  const index = await (await import("../tui/index.js")).pick(
    "Pick a conversation",
    recordings.map(choiceOf),
    flags,
  );
  return index === null ? undefined : recordings[index];
}

function choiceOf(recording: Recording): { label: string; detail: string } {
  const { conversation, messages, firstFault } = recording;
  const [first] = messages;
  const reply = first && conversation.kind === "spans" ? recording.replyTo(first) : undefined;
  const size =
    recording.protocol === null && !firstFault
      ? count(messages.length, "message")
      : recordingSummary(recording);
  return {
    label: truncate(conversation.name ?? "(no name)", LONGEST_NAME),
    detail: firstFault
      ? findingLine(firstFault)
      : [reply && `${first?.label} → ${reply.label}`, size].filter(Boolean).join(", "),
  };
}
