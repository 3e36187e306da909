import type { Format, Shared } from "../formats/format.js";
import type { Bytes, TraceInput } from "./inputs.js";
import { LimitError, MAX_UNREADABLE } from "./limits.js";
import { type Lines, readLines } from "./lines.js";
import { Recogniser } from "./recogniser.js";
import { Scanner } from "./scanner.js";

/** Reads one input, a chunk at a time, into the shared list of events. */
export class InputReader {
  /** How many of its bytes have been taken. */
  bytes = 0;
  private readonly chunks: AsyncGenerator<Lines>;
  private readonly formats: Recogniser;
  private readonly scanner: Scanner;
  private line = 0;
  private isCut = false;

  constructor(
    readonly input: TraceInput,
    shared: Shared,
  ) {
    const { follow, signal } = shared.options;
    this.chunks = readLines(
      input.name,
      this.counted(() => (follow && input.follow?.(signal)) || input.open()),
    );
    this.formats = new Recogniser(input.name, shared);
    this.scanner = new Scanner(this.formats);
  }

  /** Undefined until a record has been seen. */
  get format(): Format | undefined {
    return this.formats.format;
  }

  /** False at the end. */
  async readChunk(): Promise<boolean> {
    const before = this.bytes;
    try {
      const { value: chunk } = await this.chunks.next();
      if (chunk) this.take(chunk);
      else this.scanner.finish(this.isCut);
      if (chunk && this.bytes === before && chunk.lines.length === 0) this.formats.idle();
      if (chunk && this.formats.refusals < MAX_UNREADABLE) return true;
    } catch (failure) {
      if (!(failure instanceof LimitError)) throw failure;
      this.formats.refuse(this.line + 1, failure.message);
    }
    this.formats.finish();
    await this.close();
    return false;
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }

  private take({ lines, piece, isCut = false }: Lines): void {
    this.isCut = isCut;
    for (const text of lines) {
      this.scanner.line(text, this.line + 1);
      this.line++;
      if (this.formats.refusals >= MAX_UNREADABLE) return;
    }
    if (piece !== undefined) this.scanner.piece(piece, this.line + 1);
  }

  private async *counted(open: () => Bytes): AsyncGenerator<Buffer> {
    for await (const chunk of open()) {
      this.bytes += chunk.length;
      yield chunk;
    }
  }
}
