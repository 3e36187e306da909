// Reading recordings of any format, as a stream of events.
import type { TrafficEvent, TrafficKind } from "./events.js";
import { type ReadOptions, Shared } from "./formats/format.js";
import { rewindable, type TraceInput } from "./reading/inputs.js";
import { InputReader } from "./reading/reader.js";

/** Picks which of the unfinished inputs gives the next chunk. */
export type Schedule = (unread: readonly InputReader[]) => InputReader | undefined;

/** The events of the inputs, a batch for each chunk. A batch may be empty, as it is while a followed file rests. */
export async function* readTraffic(
  inputs: readonly TraceInput[],
  options: ReadOptions & { readonly schedule?: Schedule } = {},
): AsyncGenerator<readonly TrafficEvent[]> {
  const shared = new Shared(options, inputs.length);
  const readers = inputs.map((input) => new InputReader(input, shared));
  const total = inputs.reduce((sum, { size }) => sum + (size ?? Number.NaN), 0) || undefined;
  let unread = readers;
  try {
    while (unread.length > 0) {
      const reader = options.schedule?.(unread) ?? next(unread);
      if (!(await reader.readChunk())) unread = unread.filter((other) => other !== reader);
      else if (options.follow) unread = [...unread.filter((other) => other !== reader), reader];
      shared.release();
      options.onProgress?.(
        readers.reduce((sum, { bytes }) => sum + bytes, 0),
        total,
      );
      yield shared.take();
    }
    while (shared.finishSome()) yield shared.take();
    yield shared.take();
  } finally {
    for (const reader of unread) await reader.close();
  }

  /** In their order. But each service's file holds a part of each trace, so files of spans keep abreast. */
  function next(candidates: readonly InputReader[]): InputReader {
    const share = ({ bytes, input }: InputReader): number => bytes / (input.size ?? bytes + 1);
    return (
      candidates.find(({ format }) => options.follow || !format?.isScattered) ??
      candidates.reduce((behind, reader) => (share(reader) < share(behind) ? reader : behind))
    );
  }
}

export interface Peeked {
  /** That of the first conversation; undefined if there is none. */
  readonly kind: TrafficKind | undefined;
  /** Read these instead: the start of a pipe has been taken. */
  readonly inputs: readonly TraceInput[];
}

/** Reads only as far as it must to tell what kind of traffic the inputs hold. */
export async function peekKind(inputs: readonly TraceInput[], options: ReadOptions = {}): Promise<Peeked> {
  const pairs = inputs.map(rewindable);
  const shared = new Shared(options, inputs.length);
  const readers = pairs.map(({ look }) => new InputReader(look, shared));
  const kindSoFar = ({ format }: InputReader): TrafficKind | undefined =>
    format?.kind ?? shared.take().find((event) => "conversation" in event)?.conversation.kind;
  let kind: TrafficKind | undefined;
  try {
    for (let unread = [...readers]; unread[0] && !kind; ) {
      const reader = unread[0];
      const hasMore = await reader.readChunk();
      if (!hasMore) unread = unread.slice(1);
      else if (options.follow) unread = [...unread.slice(1), reader];
      kind = kindSoFar(reader);
    }
  } finally {
    for (const reader of readers) await reader.close();
  }
  return { kind, inputs: pairs.map(({ whole }) => whole) };
}
