import type { Conversation, TrafficEvent, TrafficKind } from "../events.js";
import { SpanCollector } from "../spans/collector.js";
import type { Fields } from "./fields.js";
import { LogMerger } from "./log-merger.js";
import type { Mapping } from "./mapping.js";

/** A format recognises its input and yields events. It knows framing and naming, and never what is allowed. */
export interface Format {
  /** The kind of all its traffic, if the format alone tells. */
  readonly kind?: TrafficKind;
  /** Whether a conversation is usually spread over several files. */
  readonly isScattered?: boolean;
  /** Tells a record that is too damaged to parse from a line of some other log. */
  readonly fragment?: RegExp;
  open(reading: Reading): FormatReader;
}

/** Reads one input. Its methods say whether what they were offered was theirs. */
export interface FormatReader {
  /** A JSON object, with its text if that is at hand. */
  record?(fields: Fields, line: number, text: string | undefined): boolean;
  /** A line that is not JSON. */
  text?(text: string, line: number): boolean;
  /** Any line, before anything else is tried, in case it belongs to the record before it. */
  continues?(text: string, line: number): boolean;
  /** A followed file has nothing new. */
  idle?(): void;
  finish?(): void;
}

/** What a format is given for one input. */
export interface Reading {
  readonly file: string;
  readonly shared: Shared;
  /** The time in the line's prefix or wrapper. */
  readonly time: number | undefined;
  emit(event: TrafficEvent): void;
  /** Where an object inside the record began, if the record has many lines. */
  lineOf(value: unknown, otherwise: number): number;
  /** Says that a record could not be read. */
  refuse(line: number, message: string, text?: string): void;
  warn(line: number, message: string): void;
}

export interface ReadOptions {
  /** Reads files on as they grow, until the signal. */
  readonly follow?: boolean;
  readonly signal?: AbortSignal;
  readonly mapping?: Mapping;
  /** A protocol's roles. They help to tell a flawed trace record from a line of some other log. */
  readonly roles?: ReadonlySet<string>;
  /** `total` is undefined for a pipe. */
  onProgress?(bytes: number, total: number | undefined): void;
}

/** What the inputs that are read together have in common. */
export class Shared {
  events: TrafficEvent[] = [];
  readonly spans = new SpanCollector((event) => this.events.push(event));
  readonly logs: LogMerger;
  private session: Conversation | undefined;

  constructor(
    readonly options: ReadOptions,
    readonly inputs: number,
  ) {
    this.logs = new LogMerger((event) => this.events.push(event), inputs > 1 && !options.follow);
  }

  /** Sessions of trace records have no known end, so they are told apart by name and nothing is kept of them. */
  sessionNamed(name: string | null): Conversation {
    if (this.session?.name !== name) this.session = { name, kind: "records" };
    return this.session;
  }

  take(): TrafficEvent[] {
    const { events } = this;
    this.events = [];
    return events;
  }

  /** Lets go of what has waited long enough. */
  release(): void {
    this.spans.release(this.options.follow === true);
  }

  /** At the end of the inputs, lets go of some of what waits. Says whether more is left. */
  finishSome(): boolean {
    return this.spans.finishSome() || this.logs.finishSome();
  }
}
