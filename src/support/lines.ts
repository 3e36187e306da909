import { Decoder } from "./decode.js";

/** Cuts chunks of bytes into lines of text, in whatever encoding and with whatever line ends. */
export class LineDecoder {
  private readonly decoder = new Decoder();
  private afterReturn = false;
  /** The line that has begun. A reader bounds its length. */
  unfinished = "";

  /** The lines that this chunk ends. */
  write(chunk: Uint8Array): string[] {
    return this.split(this.decoder.write(chunk));
  }

  /** The last ended lines. What is then `unfinished` had no line end. */
  end(): string[] {
    return this.split(this.decoder.end());
  }

  private split(decoded: string): string[] {
    // A line end of two characters may straddle two chunks.
    const text = this.afterReturn && decoded.startsWith("\n") ? decoded.slice(1) : decoded;
    if (decoded !== "") this.afterReturn = decoded.endsWith("\r");
    const lines = text.split(text.includes("\r") ? /\r\n?|\n/ : "\n");
    lines[0] = this.unfinished + lines[0];
    this.unfinished = lines.pop() ?? "";
    return lines;
  }
}
