import fc from "fast-check";
import { render } from "ink-testing-library";
import stringWidth from "string-width";
import { describe, expect, it } from "vitest";
import { BINDINGS } from "../../src/tui/bindings.js";
import { PickerScreen } from "../../src/tui/components/PickerScreen.js";
import { Picker } from "../../src/tui/picker.js";
import { fileWith } from "../debugger/support.js";
import { KEY, screenOf } from "./support.js";

const ODD_TEXT = `global G = 甲 -> 乙 : <string>. 乙 -> 甲 : <string>
process 送信 = request k(x : G @ 甲). x!<"日本語のとても長い文字列 👩‍👩‍👧 é, and more and more">. x?(v)
process 受信 = accept k(y : G @ 乙). y?(v). y!<"\x1b[2J\x1b]0;title\x07\u202e">`;

describe("the screen on any input", () => {
  it("keeps its boxes straight around wide characters, and shows control characters as text", async () => {
    const screen = await screenOf(fileWith("odd\x1b[31m.mpst", ODD_TEXT), { columns: 160, rows: 40 });
    await screen.press("c");
    for (const line of screen
      .text()
      .split("\n")
      .filter((one) => /^[│╭├╰]/.test(one)))
      expect(stringWidth(line), line).toBe(160);
    expect(screen.text()).toContain("[2J");
    for (const sequence of ["\x1b[2J", "\x1b]", "\x07", "\u202e", "odd\x1b"])
      expect(screen.raw()).not.toContain(sequence);
  });

  it("uses only ASCII when asked to", async () => {
    const screen = await screenOf("fixtures/buyer-seller.mpst", { columns: 160, rows: 40, ascii: true });
    for (const key of ["l", "l", "l", "l", "1", "m", "l", "u", KEY.escape, "h", "w", "?"])
      expect(await screen.press(key)).toMatch(/^[\n -~]*$/);
  });

  it("keeps lifelines and columns straight in ASCII", async () => {
    const screen = await screenOf("fixtures/three-buyer.mpst", { columns: 52, ascii: true });
    const plain = await screenOf("fixtures/three-buyer.mpst", { columns: 52 });
    const lifelines = (text) =>
      text
        .split("\n")
        .slice(3, 11)
        .map((line) => line.replace(/[│├┤+]/g, "|").replace(/[^|]/g, " "));
    expect(lifelines(await screen.press("c", "s"))).toEqual(lifelines(await plain.press("c", "s")));
    expect(plain.text()).toContain('"Urbino, 610…');
    expect(screen.text()).toContain('"Urbino, 610~');
    expect(await screen.press("?")).toMatch(/\| -> l {7}step forward[\s\S]*\| m {10}switch/);
  });

  it("shows a long term whole when zoomed", async () => {
    const value = Array.from({ length: 700 }, (_, at) => `w${at}`).join(" ");
    const screen = await screenOf(
      fileWith("long.mpst", `global G = A -> B : <string>\nprocess P = request k(x : G @ A). x!<"${value}">`),
    );
    expect(await screen.press("c", ":zoom queue\r", "g")).toContain('"w0 w1');
    expect(await screen.press("\x1b[6~", "\x1b[6~")).toContain('w699"');
  });

  it("survives random keys at random sizes, and always fills the terminal exactly", async () => {
    const named = {
      "→": KEY.right,
      "←": KEY.left,
      "↑": KEY.up,
      "↓": KEY.down,
      enter: "\r",
      tab: "\t",
      pgdn: "\x1b[6~",
    };
    // Saving would write files with random names.
    const keys = BINDINGS.flatMap((binding) => binding.keys).flatMap(
      (key) => named[key] ?? (key.length === 1 && !"qS".includes(key) ? key : []),
    );
    const size = fc.record({
      columns: fc.integer({ min: 1, max: 200 }),
      rows: fc.integer({ min: 1, max: 60 }),
    });
    const files = [
      "three-buyer",
      "parallel-delegation",
      "two-sessions",
      "late-delegation",
      "recursive-choice",
    ];
    const moves = fc.array(
      fc.oneof(
        { arbitrary: fc.constantFrom(...keys, "l", "l", "l", ":close\r", "\r"), weight: 12 },
        { arbitrary: size, weight: 1 },
      ),
      { minLength: 40, maxLength: 40 },
    );
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...files), size, moves, async (file, first, list) => {
        const screen = await screenOf(`fixtures/${file}.mpst`, first);
        screen.controller.shell.stepLimit = 50;
        for (const move of list) {
          if (typeof move !== "string") screen.controller.resize(move);
          const lines = (await screen.press(...(typeof move === "string" ? [move] : []))).split("\n");
          const { columns, rows } = screen.controller.size;
          expect(screen.controller.view.message?.text ?? "").not.toContain("internal error");
          expect(screen.text()).not.toContain("ERROR");
          expect(lines).toHaveLength(rows);
          for (const line of rows >= 7 && columns >= 10 ? lines.filter((one) => /^[│╭├╰]/.test(one)) : [])
            expect(stringWidth(line), line).toBe(columns);
          expect(Math.max(...lines.map((line) => stringWidth(line)))).toBeLessThanOrEqual(
            Math.max(4, columns),
          );
        }
      }),
      { seed: 7, numRuns: 12, endOnFailure: true },
    );
  });

  it("offers a list to pick from", async () => {
    const choices = [
      { label: "first", detail: "one" },
      { label: "second", detail: "two" },
    ];
    const picker = new Picker("Pick an example", choices, { columns: 60, rows: 12 });
    const app = render(<PickerScreen picker={picker} />);
    await expect.poll(app.lastFrame).toContain("second");
    app.stdin.write("j\r");
    await expect.poll(() => picker.picked).toBe(1);
    app.unmount();
  });
});
