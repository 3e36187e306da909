import { expect, test } from "vitest";
import { interned } from "../../src/support/text.js";

test.each([null, "", "ok", "250", "007", "1e3", "__proto__", "constructor", "größe"])(
  "the label %j is the same once interned",
  (label) => expect(interned(label)).toBe(label),
);
