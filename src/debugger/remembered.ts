import { type Answer, type Oracle, type Turn, threadAt, turnOf } from "../engine/index.js";
import { movesAlong, type Timeline } from "../history/index.js";
import { stringifyJson } from "../support/index.js";

/** An oracle that repeats what a live role answered after the same past, and asks `fallback` about any other. */
export function rememberedAnswers(timeline: Timeline, fallback: Oracle): Oracle {
  // An answer is one object for as long as the log lives, so it stands for the whole past that led to it.
  const known = new Map<Answer | string, Map<string, Answer>>();
  const keysOf = (location: string, latest: Turn | null): [Answer | string, string] => [
    latest?.answer ?? location,
    stringifyJson(latest?.received ?? null),
  ];
  for (const branch of timeline.branches)
    for (const { event, after } of movesAlong(branch, branch.base + 1, branch.length))
      for (const [location, answer] of branch.answersAt(event) ?? []) {
        const { last } = threadAt(after.configuration, location);
        const [past, received] = keysOf(location.name, last && turnOf(last));
        known.set(past, (known.get(past) ?? new Map()).set(received, answer));
      }
  return {
    ask(question) {
      const [past, received] = keysOf(question.location, question.latest);
      return known.get(past)?.get(received) ?? fallback.ask(question);
    },
    close() {},
  };
}
