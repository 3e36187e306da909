import { initial } from "../../../src/engine/initial.js";
import { finish } from "../../../src/support/recursion.js";
import { type ExploreOptions, explore } from "../../../src/verify/explore/explore.js";
import type { BadRun, Verdict } from "../../../src/verify/explore/verdict.js";
import { loadText } from "../../helpers/load.js";

export function verdictOf(text: string, options?: ExploreOptions): Verdict {
  return finish(explore(initial(loadText(text)), options));
}

export function badRun(verdict: Verdict | null): BadRun {
  if (verdict?.kind !== "bad") throw new Error(`the verdict is ${verdict?.kind}`);
  return verdict.run;
}
