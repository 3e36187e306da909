// Bundled in place of `Intl.Segmenter`, which is slow to make, and which Ink asks about every cell of every frame.
import { isNarrow } from "../src/tui/narrow.ts";

/** It splits graphemes, which is all that the bundle asks for. */
export class QuickSegmenter {
  segment(input) {
    if (isNarrow(input.replaceAll("\x1b", ""))) {
      const segments = input.split("").map((segment, index) => ({ segment, index, input }));
      return { containing: (index) => segments[index], [Symbol.iterator]: () => segments.values() };
    }
    this.real ??= new globalThis.Intl.Segmenter();
    return this.real.segment(input);
  }
}
