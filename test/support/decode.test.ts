import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { InputError, UsageError } from "../../src/support/diagnostics.js";
import { decodeSource, readSource } from "../../src/support/index.js";

const TEXT = 'global G = Zoë -> 東京 : <int>\nconst s = "😀"\n';

function utf32(text: string): Buffer {
  return Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0) ?? 0).buffer);
}

describe("decodeSource", () => {
  const encoders: [string, (text: string) => Buffer][] = [
    ["UTF-8", (text) => Buffer.from(text)],
    ["UTF-16LE", (text) => Buffer.from(text, "utf16le")],
    ["UTF-16BE", (text) => Buffer.from(text, "utf16le").swap16()],
    ["UTF-32LE", utf32],
    ["UTF-32BE", (text) => utf32(text).swap32()],
  ];

  it.each(encoders)("reads %s with and without a byte-order mark", (_, encode) => {
    expect(decodeSource("f", encode(TEXT)).text).toBe(TEXT);
    expect(decodeSource("f", encode(`\ufeff${TEXT}`)).text).toBe(TEXT);
  });

  it("falls back to Windows-1252", () => {
    expect(decodeSource("f", Uint8Array.of(0x93, 0x80, 0xe9, 0x9f, 0x94)).text).toBe("“€éŸ”");
  });

  it("makes line ends uniform and drops a final Ctrl-Z", () => {
    expect(decodeSource("f", Buffer.from("a\r\nb\rc\n\x1a")).text).toBe("a\nb\nc\n");
  });

  it("names the place in a binary file", () => {
    const decode = (): unknown => decodeSource("f", Buffer.from(`${"text ".repeat(9)}\nab\0`));
    expect(decode).toThrow(InputError);
    expect(decode).toThrow("f:2:3: this is a binary file");
    expect(() => decodeSource("f", Buffer.alloc(64))).toThrow("binary");
    expect(() => decodeSource("f", Uint8Array.of(0xff, 0xd8, 0xff, 0x02))).toThrow("binary");
  });
});

describe("readSource", () => {
  const folder = mkdtempSync(join(tmpdir(), "rmp-decode-"));
  afterAll(() => rmSync(folder, { recursive: true }));

  it("reads a file longer than one chunk", () => {
    const path = join(folder, "long file.mpst");
    writeFileSync(path, TEXT.repeat(5000));
    expect(readSource(path)).toEqual({ path, text: TEXT.repeat(5000) });
  });

  it("says why a path cannot be read", () => {
    expect(() => readSource(folder)).toThrow(UsageError);
    expect(() => readSource(folder)).toThrow("it is a directory");
    expect(() => readSource(join(folder, "none"))).toThrow("no such file");
  });

  it.skipIf(!existsSync("/dev/zero"))("stops reading an endless device", () => {
    expect(() => readSource("/dev/zero")).toThrow("larger than the limit");
  });
});

it("a stray byte does not spoil UTF-8, nor a chance pair Windows-1252", () => {
  const mixed = Buffer.concat([Buffer.from("// caf\xe9\n", "latin1"), Buffer.from("Zoë → 世界")]);
  expect(decodeSource("a", mixed).text).toBe("// café\nZoë → 世界");
  expect(decodeSource("a", Buffer.from("\x93CAF\xc9\x94", "latin1")).text).toBe("“CAFÉ”");
});
