// The one decoder of text: sources, logs and recordings all pass through it.
import { isUtf8 } from "node:buffer";

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

/** UTF-32LE comes before UTF-16LE, whose mark it begins with. */
const BYTE_ORDER_MARKS: readonly (readonly [Encoding, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** Bytes 0x80 to 0x9F. Node 20's `TextDecoder` reads them as Latin-1 controls. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const SAMPLE_BYTES = 4096;
const LONGEST_MARK = 4;

/** How much of a line that is not UTF-8 may wait for the rest of it. */
const HELD_BYTES = 64 * 1024;

/** Decodes any Unicode encoding or Windows-1252, in chunks that may be cut anywhere, and drops byte order marks. */
export class Decoder {
  private encoding: Encoding | undefined;
  private held: Buffer = Buffer.alloc(0);
  private hasBegun = false;

  /** The chunk's memory may be used again once this returns. */
  write(chunk: Uint8Array): string {
    const bytes = this.joined(chunk);
    if (bytes.length >= LONGEST_MARK) this.encoding ??= encodingOf(bytes);
    const length = this.encoding ? readyLength(bytes, this.encoding) : 0;
    this.held = Buffer.from(bytes.subarray(length));
    if (!this.encoding) return "";
    const ready = bytes.subarray(0, length);
    return this.unmarked(this.encoding === "utf-8" ? decodeByLine(ready) : decode(ready, this.encoding));
  }

  /** What was held back, and a last chunk, judged as one piece. */
  end(chunk: Uint8Array = Buffer.alloc(0)): string {
    const bytes = this.joined(chunk);
    this.held = Buffer.alloc(0);
    return this.unmarked(decode(bytes, this.encoding ?? encodingOf(bytes)));
  }

  private joined(chunk: Uint8Array): Buffer {
    if (this.held.length > 0) return Buffer.concat([this.held, chunk]);
    return Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  }

  private unmarked(decoded: string): string {
    if (this.hasBegun) return decoded;
    const text = decoded.replace(/^\ufeff+/, "");
    this.hasBegun = text !== "";
    return text;
  }
}

/** How many of the bytes can be decoded without those that follow. */
function readyLength(bytes: Buffer, encoding: Encoding): number {
  if (encoding === "utf-32le" || encoding === "utf-32be") return bytes.length & ~3;
  if (encoding !== "utf-8") {
    const even = bytes.length & ~1;
    const endsInHalfAPair = (bytes[even - (encoding === "utf-16le" ? 1 : 2)] ?? 0) >> 2 === 0xd8 >> 2;
    return endsInHalfAPair ? even - 2 : even;
  }
  const begun = BEGUN_CHARACTER.exec(bytes.subarray(-3).toString("latin1"))?.[0] ?? "";
  const whole = bytes.length - begun.length;
  const lineEnd = Math.max(bytes.lastIndexOf("\n"), bytes.lastIndexOf("\r")) + 1;
  return whole - lineEnd > HELD_BYTES || isUtf8(bytes.subarray(lineEnd, whole)) ? whole : lineEnd;
}

/** Over bytes read as Latin-1: the start of a UTF-8 character, at the very end. */
const BEGUN_CHARACTER = /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;

function decode(bytes: Buffer, encoding: Encoding): string {
  if (encoding === "utf-8") return decodeNarrow(bytes);
  if (encoding === "utf-32le" || encoding === "utf-32be") return decodeUtf32(bytes, encoding === "utf-32le");
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return (encoding === "utf-16be" ? units.swap16() : units).toString("utf16le");
}

/** Several programs may write one log, each in its own encoding. */
function decodeByLine(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString("latin1").replace(/[^\r\n]+/g, (line) => decodeNarrow(Buffer.from(line, "latin1")));
}

function markedEncoding(bytes: Buffer): Encoding | undefined {
  return BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0];
}

/** Judges by the first bytes of a file. `utf-8` stands for Windows-1252 too. */
function encodingOf(bytes: Buffer): Encoding {
  return markedEncoding(bytes) ?? guessEncoding(bytes.subarray(0, SAMPLE_BYTES));
}

/** Over bytes read as Latin-1: the shape of one UTF-8 character, or else a lone high byte. */
const NOT_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** UTF-8 or Windows-1252, whichever most of it is. A stray byte in UTF-8 is read as Windows-1252. */
function decodeNarrow(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString("utf8");
  const text = bytes.toString("latin1");
  let lead = 0;
  for (const [piece] of text.matchAll(NOT_ASCII)) lead += piece.length > 1 ? 1 : -1;
  if (lead <= 0) return fromWindows1252(text);
  return text.replace(NOT_ASCII, (piece) =>
    piece.length > 1 ? Buffer.from(piece, "latin1").toString() : fromWindows1252(piece),
  );
}

function fromWindows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252.charAt(c.charCodeAt(0) - 0x80));
}

/** Every notation is rich in ASCII, so the wide encodings show as zero bytes at regular places. */
function guessEncoding(sample: Buffer): Encoding {
  const zeros = [0, 0, 0, 0];
  for (let at = sample.indexOf(0); at >= 0; at = sample.indexOf(0, at + 1))
    zeros[at % 4] = (zeros[at % 4] ?? 0) + 1;
  const [a = 0, b = 0, c = 0, d = 0] = zeros.map((count) => count / Math.max(1, sample.length >> 2));
  if (c > 0.9 && d === 1 && a < 0.1) return "utf-32le";
  if (a === 1 && b > 0.9 && d < 0.1) return "utf-32be";
  if (b + d > 0.2 && a + c < (b + d) / 4) return "utf-16le";
  if (a + c > 0.2 && b + d < (a + c) / 4) return "utf-16be";
  return "utf-8";
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  const characters: string[] = [];
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    characters.push(point > 0x10ffff ? "\ufffd" : String.fromCodePoint(point));
  }
  return characters.join("");
}
