// Opening a saved log: it replays and validates every event, and never runs live code.
import { createHash } from "node:crypto";
import {
  askingThreads,
  type Configuration,
  findThread,
  initial,
  rawStepWords,
  stepName,
  takesAnswer,
  unmetPremise,
} from "../../engine/index.js";
import { labelsOf } from "../../protocol/index.js";
import { stringifyJson } from "../../support/index.js";
import { markRefusal } from "../disciplined.js";
import { parseLiterals } from "../literals.js";
import { advance, firstMoment } from "../moment.js";
import { recordedStart, recordingOf } from "../recording/program.js";
import { meantStep, parseStepName, type StepName, stepNameFrom } from "../step-names.js";
import { type Answers, type Played, withAnswers } from "./branch.js";
import { DEFAULT_SETTINGS, FORMAT, type LogRecord, type SavedRun, schemas, VERSION } from "./format.js";
import { RecordingLoader, recordingSchemas } from "./recording-lines.js";
import { Invalid, NotJson, parseLine, programOf, validate } from "./records.js";
import { type Position, Timeline } from "./timeline.js";
import { isVersion1Word, stepsWrittenAs, type Version } from "./versions.js";

export interface LogFault {
  /** A warning costs nothing that the file still holds; after an error the rest of it is not read. */
  readonly severity: "error" | "warning";
  readonly line: number;
  readonly message: string;
}

export interface OpenedLog {
  /** All that is valid before the fault; null if even the header is not. */
  readonly run: SavedRun | null;
  readonly fault: LogFault | null;
}

type EventRecord = Extract<LogRecord, { type: "event" }>;

/** Lines repeat in a long run, so each is parsed once, up to this many. */
const REMEMBERED_LINES = 50_000;

export function readLog(blocks: Iterable<readonly string[]>): OpenedLog {
  const reader = new LogReader();
  let line = 0;
  let fault: LogFault | null = null;
  let unfinished = false;
  for (const block of blocks)
    for (const text of block) {
      line++;
      if (text === "" || (text[0] !== "{" && text.trim() === "")) continue;
      if (fault) return { run: reader.run, fault };
      try {
        reader.read(text);
      } catch (error) {
        if (!(error instanceof Invalid)) throw error;
        fault = { severity: "error", line, message: error.message };
        unfinished = error instanceof NotJson && text.startsWith("{") && reader.run !== null;
      }
    }
  if (fault && unfinished)
    fault = { ...fault, severity: "warning", message: "the last line is cut short, and was left out" };
  else if (!fault && !reader.run && reader.loader)
    fault = { severity: "error", line, message: "the log stops in the middle of its recording" };
  else if (!fault && !reader.run)
    fault = { severity: "error", line: 1, message: "the file is empty, so it is not a log" };
  else if (!fault && !reader.complete)
    fault = {
      severity: "warning",
      line,
      message: "the log stops before its closing record, so it was cut short",
    };
  return { run: reader.run, fault };
}

class LogReader {
  run: SavedRun | null = null;
  complete = false;
  private readonly schemas = schemas();
  private readonly hash = createHash("sha256");
  private unhashed: string[] = [];
  private readonly known = new Map<string, readonly [EventRecord, StepName]>();
  private readonly recordingSchemas = recordingSchemas();
  loader: RecordingLoader | undefined;
  /** Of the branch whose messages are being loaded. */
  private played: Played | undefined;
  private live = false;
  private version: Version = 1;
  /** Version 1 wrote labels as they were, so only the state tells where one with spaces ends. */
  private hasUnquotedLabels = false;

  read(text: string): void {
    if (this.complete) throw new Invalid("this line follows the closing record");
    const known = this.known.get(text);
    if (!this.run) this.run = this.loader ? this.load(this.loader, text) : this.open(text);
    else if (this.loader) this.load(this.loader, text);
    else if (known) this.replay(this.run.timeline, known[0], known[1]);
    else this.take(this.run, validate(this.schemas.record, parseLine(text, "the line is not JSON")), text);
    if (this.unhashed.push(text) === 4096) this.flushHash();
  }

  private flushHash(): void {
    if (this.unhashed.length > 0) this.hash.update(`${this.unhashed.join("\n")}\n`);
    this.unhashed = [];
  }

  /** Null if the messages of a recording must follow first. */
  private open(text: string): SavedRun | null {
    const json = parseLine(
      text,
      "this is not an rmp-tui log, or its header is cut short: the line is not JSON",
    );
    const { format, version } = (json ?? {}) as { format?: unknown; version?: unknown };
    if (format !== FORMAT)
      throw new Invalid(`this is not an rmp-tui log: its first line has no "format": "${FORMAT}"`);
    if (typeof version === "number" && version > VERSION)
      throw new Invalid(
        `the log has version ${version}, newer than this rmp-tui reads (${VERSION}); upgrade rmp-tui`,
      );
    if (version !== 1 && version !== VERSION)
      throw new Invalid(`the log's version is ${stringifyJson(version ?? null)}, which no rmp-tui writes`);
    if (version !== 1 && "recording" in (json as object)) {
      this.version = version;
      this.loader = new RecordingLoader(validate(this.recordingSchemas.header, json).recording);
      return null;
    }
    const header = validate(this.schemas.header, json);
    const configuration = initial(programOf(header), {
      recordings: header.recordings && new Map(header.recordings),
    });
    this.version = version;
    this.hasUnquotedLabels =
      version === 1 && ![...labelsOf(configuration.system.program)].every(isVersion1Word);
    this.live = configuration.system.sites.some((site) => site.module !== null);
    return runFrom(configuration);
  }

  private load(loader: RecordingLoader, text: string): SavedRun | null {
    const line = parseLine(text, "the line is not JSON");
    const recording = loader.add(validate(this.recordingSchemas.message, line));
    if (typeof recording === "string") throw new Invalid(recording);
    if (!recording) return null;
    this.loader = undefined;
    if (!this.run || !this.played) return runFrom(recordedStart(recording));
    this.run.timeline.plant(firstMoment(recordedStart(recording)), this.played);
    this.known.clear();
    return this.run;
  }

  private take(run: SavedRun, record: LogRecord, text: string): void {
    const { timeline } = run;
    switch (record.type) {
      case "settings": {
        const { mode, queues, seed, discipline = "causal", breakpoints } = record;
        this.run = { timeline, settings: { mode, queues, seed, discipline }, breakpoints };
        return;
      }
      case "event": {
        const name = this.nameOf(timeline.moment.configuration, record.step);
        if (typeof name === "string") throw new Invalid(name);
        if (!record.answers && !this.hasUnquotedLabels && this.known.size < REMEMBERED_LINES)
          this.known.set(text, [record, name]);
        this.replay(timeline, record, name);
        return;
      }
      case "fork": {
        const position = positionOf(timeline, record);
        // A step's name is read as locations of one recording.
        if (position.branch.root !== timeline.branch.root) this.known.clear();
        timeline.travel(position);
        timeline.fork();
        return;
      }
      case "play":
        if (!recordingOf(timeline.moment.configuration.system))
          throw new Invalid("only a recording is played");
        this.played = { ...positionOf(timeline, record), change: record.change };
        this.loader = new RecordingLoader(record.recording);
        return;
      case "mark":
        timeline.marks.set(record.name, positionOf(timeline, record));
        return;
      case "cursor":
        timeline.travel(positionOf(timeline, record));
        this.flushHash();
        this.complete = true;
        if (this.hash.digest("hex") !== record.checksum)
          throw new Invalid(
            "the checksum does not match the lines above: the log was edited after it was saved",
          );
    }
  }

  private nameOf(configuration: Configuration, text: string): StepName | string {
    const { system } = configuration;
    if (this.version > 1) return parseStepName(system, text);
    const steps = this.hasUnquotedLabels ? stepsWrittenAs(configuration, text) : [];
    if (steps.length > 1) return `the step can be read as ${steps.map(stepName).join(", or as ")}`;
    const [step] = steps;
    return stepNameFrom(
      system,
      step ? [step.rule, ...rawStepWords(step)] : text.normalize().trim().split(/\s+/),
    );
  }

  private replay(timeline: Timeline, record: EventRecord, name: StepName): void {
    const { configuration } = timeline.moment;
    const values = record.values === undefined ? null : parseLiterals(record.values);
    if (record.values !== undefined && !values) throw new Invalid(`"values" is not a list of values`);
    const meant = meantStep(configuration, name);
    const step = meant && values ? { ...meant, values } : meant;
    const unmet = step
      ? (unmetPremise(configuration, step) ?? markRefusal(timeline.moment, step))
      : "it names no location";
    if (!step || unmet)
      throw new Invalid(`${record.step} is not enabled at event ${timeline.event + 1}: ${unmet}`);
    const stepped = advance(timeline.moment, step);
    const answers: Answers | undefined = record.answers?.map(([at, answer]) => {
      const location = configuration.system.locate(at);
      const thread = location && findThread(stepped.configuration, location);
      if (thread && takesAnswer(thread)) return [thread.location, answer];
      throw new Invalid(`it holds an answer of ${at}, which is not live code that has just moved`);
    });
    const after = withAnswers(stepped, answers);
    const [unanswered] = this.live ? askingThreads(after.configuration) : [];
    if (unanswered) throw new Invalid(`it lacks the answer of ${unanswered.location.name}`);
    timeline.append(step, answers, after);
  }
}

function positionOf(timeline: Timeline, { branch: id, event }: { branch: number; event: number }): Position {
  const branch = timeline.branches[id - 1];
  if (!branch || event > branch.length) throw new Invalid(`there is no event ${event} on branch ${id}`);
  return { branch, event };
}

function runFrom(configuration: Configuration): SavedRun {
  const timeline = new Timeline(firstMoment(configuration));
  return { timeline, settings: { ...DEFAULT_SETTINGS }, breakpoints: [] };
}
