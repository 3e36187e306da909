import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

test("the built command starts from its cached code", () => {
  const check = `
    import { compile } from "./dist/launch.js";
    console.log(compile(new URL("dist/cli.js", import.meta.url)).cachedDataRejected);`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", check], { encoding: "utf8" });
  expect(output).toContain("false");
});
