import { choiceWarning, kindOf, noticeLine, recordingsIn } from "../../debugger/index.js";
import type { Recording } from "../../history/index.js";
import { loadModule } from "../../language/index.js";
import { openerOf, partOf } from "../../play/index.js";
import { loadProgram, type Protocol, rulebookOf } from "../../protocol/index.js";
import { builtInPath, readSource, UsageError } from "../../support/index.js";
import {
  fileInputs,
  type JudgeMaker,
  type RecordedMessage,
  sliceJudge,
  TraceError,
  Watch,
} from "../../traffic/index.js";
import { type ExitCode, type Invocation, locate, locateProtocol } from "../invocation.js";
import { startGathering } from "../opening.js";
import type { PLAY } from "../usage/play.js";
import { playProtocol } from "./play-protocol.js";
import { playLead, playStub } from "./play-recording.js";

export async function play(invocation: Invocation<typeof PLAY>): Promise<ExitCode> {
  const { files, flags, command } = invocation;
  const [first, second] = files;
  if (first === undefined || files.length > 2)
    throw new UsageError(
      "play takes a RECORDING or a PROTOCOL, and the COMMAND after --; see rmp-tui play --help",
    );
  if (flags.as === undefined) throw new UsageError("say which side to play, as in --as client");
  if (second === undefined && first !== "-" && kindOf(locate(first, { note() {} })) === "program")
    return playProtocol(invocation, locateProtocol(first, invocation.output), flags.as);
  const { judge, globalType } = second === undefined ? {} : rulesIn(invocation, first);
  const recording = await readRecording(invocation, second ?? first, judge);
  const part = { ...partOf(recording, flags.as, flags.ignore), globalType };
  // Sides that are no roles of it are refused before anything starts.
  if (globalType) new Watch(globalType).add(recording.messages[0] as RecordedMessage);
  if (part.role !== openerOf(recording)) return playStub(invocation, part);
  if (command.length === 0)
    throw new UsageError(`give the program to play ${part.role} against after --, as in -- node server.js`);
  return playLead(invocation, part);
}

/** The file's slices; or if it has none, its global type. */
function rulesIn(
  { flags, output }: Invocation<typeof PLAY>,
  protocol: string,
): { judge?: JudgeMaker; globalType?: Protocol } {
  const path = locateProtocol(protocol, output);
  const rulebook = rulebookOf(loadModule(path, readSource));
  if (!rulebook) return { globalType: loadProgram(path, flags).main };
  const name = rulebook.path === builtInPath(protocol) ? protocol : rulebook.path;
  return { judge: sliceJudge({ rulebook, name }) };
}

async function readRecording(
  invocation: Invocation<typeof PLAY>,
  file: string,
  judge?: JudgeMaker,
): Promise<Recording> {
  const { flags, output, command } = invocation;
  if (file === "-" && command.length === 0)
    throw new UsageError("a stub's standard input is its client, so the recording must be a file");
  const inputs = fileInputs([file === "-" ? file : locate(file, output)]);
  const { gatherer, reading } = startGathering(invocation, inputs, judge);
  await reading;
  if (gatherer.errors.length > 0) throw new TraceError(gatherer.errors);
  const recordings = recordingsIn(gatherer, flags.session);
  for (const warning of [...gatherer.warnings.map(noticeLine), ...choiceWarning(recordings)])
    output.note(`warning: ${warning}`);
  return recordings[0];
}
