import type { Expression } from "../../language/index.js";
import type { Recursion } from "../../support/index.js";
import { type Range, widen } from "./ranges.js";
import { identityOf, join, mergeRanges, rangesOf, type StaticValue, signatureOf } from "./values.js";

/** Within one outermost call, a function is followed with exact ranges this often, then with widened ones. */
const EXACT_CALLS = 16;

interface Summary {
  result: StaticValue;
  /** It was asked for again while its own body was being inferred. */
  reentered: boolean;
}

interface Calls {
  count: number;
  open: number;
  ranges: readonly Range[];
}

/** The results of functions and constants, by argument. Recursive ones are iterated until they settle. */
export class Summaries {
  private readonly summaries = new Map<string, Summary>();
  private readonly order: string[] = [];
  private readonly calls = new Map<string, Calls>();

  *resultOf(
    body: Expression,
    given: readonly StaticValue[],
    infer: (operands: readonly StaticValue[]) => Recursion<StaticValue>,
  ): Recursion<StaticValue> {
    const signature = `${identityOf(body)}(${given.map((value) => signatureOf(value))})`;
    const calls = this.calls.get(signature) ?? { count: 0, open: 0, ranges: [] };
    const exact = calls.open === 0 && calls.count < EXACT_CALLS;
    const operands = exact ? given : mergeRanges(given, calls.ranges, widen);
    const key = signature + keyOf(operands);
    const known = this.summaries.get(key);
    if (known) {
      known.reentered = true;
      return known.result;
    }
    const summary: Summary = { result: [], reentered: false };
    this.summaries.set(key, summary);
    const older = this.order.push(key);
    const outermost = this.calls.size === 0;
    this.calls.set(signature, calls);
    calls.ranges = rangesOf(operands);
    calls.count++;
    calls.open++;
    for (;;) {
      const before = summary.result;
      summary.result = join([...before, ...(yield infer(operands))], widen);
      if (!summary.reentered || keyOf([before]) === keyOf([summary.result])) break;
      // What was inferred meanwhile rests on a result that has since grown.
      for (const stale of this.order.splice(older)) this.summaries.delete(stale);
    }
    calls.open--;
    if (outermost) this.calls.clear();
    return summary.result;
  }
}

function keyOf(values: readonly StaticValue[]): string {
  const ranges = rangesOf(values).map(({ min, max }) => `${min}..${max}`);
  return `${values.map((value) => signatureOf(value))} ${ranges}`;
}
