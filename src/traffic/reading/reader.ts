import type { Format, Shared } from "../formats/format.js";
import type { Bytes, TraceInput } from "./inputs.js";
import { LimitError, MAX_UNREADABLE } from "./limits.js";
import { type Lines, readLines } from "./lines.js";
import { Recogniser } from "./recogniser.js";
import { Scanner } from "./scanner.js";

/** Reads the lines of one input into the shared list of events. */
export class LineReader {
  protected readonly formats: Recogniser;
  private readonly scanner: Scanner;
  private line = 0;
  private isCut = false;

  constructor(name: string, shared: Shared) {
    this.formats = new Recogniser(name, shared);
    this.scanner = new Scanner(this.formats);
  }

  /** Undefined until a record has been seen. */
  get format(): Format | undefined {
    return this.formats.format;
  }

  /** Takes what `next` gives, which is nothing at the end. False once it wants no more. */
  take(next: () => Lines | undefined): boolean {
    try {
      const chunk = next();
      if (chunk) this.scan(chunk);
      else this.scanner.finish(this.isCut);
      if (chunk && this.formats.refusals < MAX_UNREADABLE) return true;
    } catch (failure) {
      if (!(failure instanceof LimitError)) throw failure;
      this.formats.refuse(this.line + 1, failure.message);
    }
    this.formats.finish();
    return false;
  }

  private scan({ lines, piece, isCut = false }: Lines): void {
    this.isCut = isCut;
    for (const text of lines) {
      this.scanner.line(text, this.line + 1);
      this.line++;
      if (this.formats.refusals >= MAX_UNREADABLE) return;
    }
    if (piece !== undefined) this.scanner.piece(piece, this.line + 1);
  }
}

/** Reads a stream, a chunk at a time. */
export class InputReader extends LineReader {
  /** How many of its bytes have been taken. */
  bytes = 0;
  private readonly chunks: AsyncGenerator<Lines>;

  constructor(
    readonly input: TraceInput,
    shared: Shared,
  ) {
    super(input.name, shared);
    const { follow, signal } = shared.options;
    this.chunks = readLines(
      input.name,
      this.counted(() => (follow && input.follow?.(signal)) || input.open()),
    );
  }

  /** False at the end. */
  async readChunk(): Promise<boolean> {
    const [outcome] = await Promise.allSettled([this.chunks.next()]);
    const hasMore = this.take(() => {
      if (outcome.status === "rejected") throw outcome.reason;
      return outcome.value.value;
    });
    if (!hasMore) await this.close();
    return hasMore;
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }

  private async *counted(open: () => Bytes): AsyncGenerator<Buffer> {
    for await (const chunk of open()) {
      this.bytes += chunk.length;
      if (chunk.length === 0) this.formats.idle();
      yield chunk;
    }
  }
}
