/**
 * A recursive computation that keeps its stack on the heap. Write `yield call(…)` where a plain function
 * would recurse. Terms nest once per prefix, so an ordinary long protocol would overflow the call stack.
 */
export type Recursion<Result> = Generator<Recursion<Result>, Result, Result>;

export function recurse<Result>(root: Recursion<Result>): Result {
  const stack = [root];
  let result: Result | undefined;
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.next(result as Result);
    if (next.done) {
      stack.pop();
      result = next.value;
    } else stack.push(next.value);
  }
  return result as Result;
}

/** Runs work that can pause to its end, without pausing. */
export function finish<Result>(work: Iterator<unknown, Result, void>): Result {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
  }
}
