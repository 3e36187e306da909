import fc from "fast-check";
import { expect, test } from "vitest";
import { FrameSplitter, framed } from "../../src/traffic/framing.js";
import { MAX_RECORD_LENGTH } from "../../src/traffic/reading/limits.js";

function split(stream: string, size = 1 << 16): string[] {
  const [bytes, splitter, frames] = [Buffer.from(stream), new FrameSplitter(), []];
  for (let at = 0; at < bytes.length; at += size)
    frames.push(...splitter.write(bytes.subarray(at, at + size)));
  return [...frames, ...splitter.end()].map(({ kind, text }) => `${kind} ${text ?? ""}`);
}

const header = (text: string) => framed(text, "content-length");

test.each(["json-lines", "content-length"] as const)("%s come back however they are cut", (framing) => {
  const texts = fc.array(
    fc.dictionary(fc.string(), fc.string({ unit: "grapheme" })).map((o) => JSON.stringify(o)),
  );
  fc.assert(
    fc.property(texts, fc.integer({ min: 1, max: 40 }), (messages, size) => {
      const stream = messages.map((text) => framed(text, framing)).join("");
      expect(split(stream, size)).toEqual(messages.map((text) => `json ${text}`));
    }),
    { seed: 1 },
  );
});

test.each([
  ["plain lines", "250\r\n\n[info] up\nlast", ["text 250", "text ", "text [info] up", "text last"]],
  ["a body of many lines", header("{\n}"), ["json {\n}"]],
  [
    "other headers",
    "Content-Type: application/vscode-jsonrpc\r\ncontent-length:2\r\nX: y\r\n\r\n{}",
    ["json {}"],
  ],
  ["a line between frames", `${header("{}")}hello\n${header("[]")}`, ["json {}", "text hello", "json []"]],
  ["output that runs into a header", `50%${header("{}")}`, ["text 50%", "json {}"]],
  [
    "a length in characters",
    `Content-Length: 5\r\n\r\n["é"]${header("{}")}`,
    ['text ["é"', "text ]", "json {}"],
  ],
  ["a body that is cut short", "Content-Length: 9\r\n\r\n{}", ["text {}"]],
  ["a header with no body", "Content-Length: 2\r\n{}\n", ["text Content-Length: 2", "json {}"]],
  [
    "headers with no carriage returns",
    `Content-Length: 2\n\n{}${header("[]")}`,
    ["text Content-Length: 2", "json {}", "json []"],
  ],
  ["a mail", "Content-Length: 9\r\n\r\nHi\r\n", ["text Content-Length: 9", "text ", "text Hi"]],
])("%s", (_name, stream, frames) => {
  for (const size of [1, 1000]) expect(split(stream, size)).toEqual(frames);
});

test.each(["json-lines", "content-length"] as const)("%s past the limit cost only themselves", (framing) => {
  const stream = framed(`["${"x".repeat(MAX_RECORD_LENGTH)}"]`, framing) + framed("{}", framing);
  expect(split(stream)).toEqual(["oversized ", "json {}"]);
});

test("the framing is that of the messages, whatever strays between them", () => {
  const splitter = new FrameSplitter();
  const seen = ["hello\n", header("{}"), "hello\n", "{}\n"].map((text) => {
    splitter.write(Buffer.from(text));
    return splitter.framing;
  });
  expect(seen).toEqual(["lines", "content-length", "content-length", "json-lines"]);
});
