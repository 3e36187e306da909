import fc from "fast-check";
import { expect, it } from "vitest";
import { readKeys } from "../../src/tui/keys.js";

const names = (input) => readKeys(input, true).keys.map(({ name }) => name);

it.each([
  ["\x1b[C\x1bOD\x1b[1;5A", ["→", "←", "↑"]],
  ["\x1b[H\x1b[1~\x1b[7~\x1bOF\x1b[4~\x1b[6;2~", ["home", "home", "home", "end", "end", "pgdn"]],
  ["\x7f\b\x1b[3~", ["backspace", "backspace", "delete"]],
  ["\r\n\r\t\x1b[Z\x03", ["enter", "enter", "tab", "shift-tab", "ctrl-c"]],
  ["\x1b\x1b\x1bq\x1b\x1b[A", ["esc", "esc", "alt-q", "esc", "↑"]],
  ["\x1bb\x1b\x7f\x1b[1;3C ", ["alt-b", "alt-backspace", "word-right", "space"]],
  ["\x1b[<0;3;4M\x1b[<0;3;4m\x1b[<65;1;1M\x1b[<35;9;9M", ["click", "wheel-down"]],
  ["\x1b[M lq\x1b[32;10;10Mh", ["h"]],
  ["\x1b[15~\x1bOP\x1b[[A\x1b[Il", ["l"]],
  ["日😀", ["日", "😀"]],
])("reads %j", (input, expected) => expect(names(input)).toEqual(expected));

it("reads the same keys wherever the input is cut", () => {
  const input = "l\x1b[1;5C\x1b[200~q\r\x1b[A\x1b[201~\x1bOD\x1b[6~h";
  expect(readKeys(input).keys[2]).toEqual({ name: "paste", text: "q\n\x1b[A" });
  fc.assert(
    fc.property(fc.nat(input.length), (cut) => {
      const first = readKeys(input.slice(0, cut));
      const second = readKeys(first.rest + input.slice(cut));
      expect({ ...second, keys: [...first.keys, ...second.keys] }).toEqual(readKeys(input));
    }),
    { seed: 1 },
  );
});
