import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { folderWith } from "../helpers/runtime.js";

/**
 * Stops the clock that the time limit reads, until a role calls `stuck()`; then an hour passes. So no role is ever
 * too slow, and no test waits. Gives the code that defines `stuck`, which adds no line to a role's source.
 */
export function clockUntilStuck(): string {
  const sign = join(folderWith(), "stuck");
  let now = performance.now();
  let isStuck = false;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => {
    // One reading later, so that all that the role reported before has been read.
    if (isStuck) now += 3_600_000;
    isStuck = existsSync(sign);
    if (isStuck) rmSync(sign);
    return now;
  });
  onTestFinished(() => clock.mockRestore());
  return `import { writeFileSync } from "node:fs"; let said; const stuck = () => { said ??= [writeFileSync(${JSON.stringify(sign)}, "")]; }; `;
}
