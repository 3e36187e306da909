import { describe, expect, test } from "vitest";
import { loadModule, type Module } from "../../../src/language/index.js";
import { InputError } from "../../../src/support/index.js";

function load(text: string): Module {
  return loadModule("rules.mpst", (path) => ({ path, text }));
}

function faultsOf(text: string): string[] {
  try {
    load(text);
    return [];
  } catch (failure) {
    if (!(failure instanceof InputError)) throw failure;
    return failure.diagnostics.map(({ message }) => message);
  }
}

describe("a slice", () => {
  test("has a header, rules and patterns", () => {
    const { sliceFile } = load(`
      begins with A -> B : hello
      ends with A -> B : bye
      ends call on hangup
      slice Call for any A, B once watching B -> A : any stray =
        should "Two strings" "make one sentence."
        A -> B : any request(m) when m != 1 by params._meta."a/b".
        B -> A : any "2*"`);
    expect(sliceFile?.beginnings).toMatchObject([{ from: "A", to: "B", label: "hello" }]);
    expect(sliceFile?.endings).toMatchObject([{ label: "bye" }, "hangup"]);
    expect(sliceFile?.slices[0]).toMatchObject({
      anyRoles: [{ name: "A" }, { name: "B" }],
      once: true,
      watching: [{ label: null, selector: { part: "stray" } }],
      body: {
        note: { strength: "should", sentence: "Two strings make one sentence." },
        branches: [
          {
            names: [{ name: "m" }],
            selector: { part: "request", link: { kind: "by", path: ["params", "_meta", "a/b"] } },
            next: { label: "2*", selector: { isAny: true, link: null } },
          },
        ],
      },
    });
  });

  test.each([
    ["slice S = A -> B : open. A -> B : close", "nothing says which instance this message belongs to"],
    ["slice S per connection = A -> B : open by id", "a slice `per connection` has its key already"],
    ["slice S once = A -> B : open", "`once` needs a key: add `by` to the first message"],
    ["slice S for any A, B = A -> C : open", '"C" is neither of the two roles after `for any`'],
    ["slice S = A -> B : open(m) where n > 1", 'unknown variable "n"'],
    ["slice S = A -> B : a(m). B -> A : b when m > 1", 'unknown variable "m"'],
    ["slice S = A -> B : open. Again", 'unknown recursion variable "Again"'],
    ["slice S = wrong. A -> B : open", "`wrong` must follow the message that is wrong"],
    ["slice S = A -> B : open. may end. wrong", "`wrong` must follow the message that is wrong"],
    ["slice S = must A -> B : open", "expected the rule's sentence in quotes"],
    ['slice S = must "Nothing." end', 'the slice "S" watches no message'],
    ["slice S per handler = rec X. par { A -> B : a. X }", 'an arm cannot jump out to "X"'],
    ["slice S per handler = A -> B : a. repeat { optional { B -> C : b } }", "unguarded recursion"],
  ])("%s is refused", (text, message) => {
    expect(faultsOf(text)[0]).toContain(message);
  });

  test("takes no word from a program", () => {
    const words = "slice begins ends must should may wrong any optional repeat when by about otherwise".split(
      " ",
    );
    for (const word of words)
      expect(
        faultsOf(`
          type ${word} = int
          const ${word} = 1
          fun f(${word}') = if true then
            ${word} else ${word}'
          global G = rec ${word}. ${word} -> B : ${word}(${word}).
            ${word}
          global ${word} = A -> B : <int>`),
      ).toEqual([]);
  });
});
