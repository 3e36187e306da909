import {
  type BadRun,
  type ExploreOptions,
  explore,
  type Verdict,
} from "../../../src/analysis/explore/index.js";
import { initial } from "../../../src/engine/index.js";
import { finish } from "../../../src/syntax/recursion.js";
import { loadText } from "../../support/load.js";

export function verdictOf(text: string, options?: ExploreOptions): Verdict {
  return finish(explore(initial(loadText(text)), options));
}

export function badRun(verdict: Verdict | null): BadRun {
  if (verdict?.kind !== "bad") throw new Error(`the verdict is ${verdict?.kind}`);
  return verdict.run;
}
