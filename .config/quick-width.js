// Bundled in place of `string-width`, with which Ink measures every line of every frame several times.
import { isNarrow } from "../src/tui/narrow.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes start with one
const COLOUR = /\x1b\[[\d;]*m/g;

export default function stringWidth(text, options) {
  const visible = options || typeof text !== "string" ? null : text.replace(COLOUR, "");
  if (visible !== null && isNarrow(visible)) return visible.length;
  // Loaded only now, since its table of emoji takes longer to build than a frame to draw.
  return require("string-width").default(text, options);
}
