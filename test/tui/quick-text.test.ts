import fc from "fast-check";
import realWidth from "string-width";
import { expect, it } from "vitest";
import { QuickSegmenter } from "../../.config/quick-segmenter.js";
import quickWidth from "../../.config/quick-width.js";
import { isNarrow } from "../../src/tui/narrow.js";

const NARROW = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code)).filter(isNarrow);
const OTHERS = ["\x1b[31m", "\x1b[0m", "\x1b", "\r\n", "\u0301", "\ufe0f", "\u200d", "漢", "👩‍🚀", "\u00ad"];
const unit = fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...NARROW) }, fc.constantFrom(...OTHERS));

it("calls narrow only what takes one cell", () => {
  expect(NARROW.length).toBeGreaterThan(500);
  expect(NARROW.filter((character) => realWidth(character) !== 1)).toEqual([]);
});

it("measures and splits text as the libraries that it stands in for do", () => {
  const [quick, real] = [new QuickSegmenter(), new Intl.Segmenter()];
  const agree = fc.property(fc.string({ unit }), fc.nat(12), (text, index) => {
    expect(quickWidth(text)).toBe(realWidth(text));
    expect([...quick.segment(text)]).toEqual([...real.segment(text)]);
    expect(quick.segment(text).containing(index)).toEqual(real.segment(text).containing(index));
  });
  fc.assert(agree, { seed: 1, numRuns: 1000 });
});
