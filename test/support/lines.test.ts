import fc from "fast-check";
import { expect, test } from "vitest";
import { Decoder, LineDecoder } from "../../src/support/index.js";

const utf32 = (text: string): Buffer =>
  Buffer.from(Uint32Array.from([...text], (c) => c.codePointAt(0)).buffer);

const ENCODERS = [
  (text: string) => Buffer.from(text),
  (text: string) => Buffer.from(text, "utf16le"),
  (text: string) => Buffer.from(text, "utf16le").swap16(),
  utf32,
  (text: string) => utf32(text).swap32(),
];

function linesOf(bytes: Buffer, size: number): string[] {
  const decoder = new LineDecoder();
  const reused = Buffer.alloc(size);
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += size)
    lines.push(...decoder.write(reused.subarray(0, bytes.copy(reused, 0, at, at + size))));
  return [...lines, ...decoder.end(), decoder.unfinished];
}

test("lines come out the same in every encoding, with every line end, however the bytes are cut", () => {
  const line = fc.string({ unit: fc.constantFrom(..."a{é→😀"), minLength: 1 });
  const property = fc.property(
    fc.array(line, { minLength: 1 }),
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.constantFrom(...ENCODERS),
    fc.integer({ min: 1, max: 20 }),
    (lines, end, encode, size) => {
      expect(linesOf(encode(`\ufeff${lines.join(end)}`), size)).toEqual(lines);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([1, 3, 100])("each line may be UTF-8 or Windows-1252, in chunks of %i bytes", (size) => {
  const bytes = Buffer.concat([Buffer.from("café €\n"), Buffer.from("caf\xe9 \x80\ncaf\xe9", "latin1")]);
  expect(linesOf(bytes, size)).toEqual(["café €", "café €", "café"]);
});

test("text is not kept waiting for its line to end", () => {
  expect(new Decoder().write(Buffer.from('{"name":"é"}'))).toBe('{"name":"é"}');
});
