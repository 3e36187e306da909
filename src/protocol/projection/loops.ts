/**
 * The states that a depth-first walk comes back to. Every cycle holds one, so naming these is enough.
 * Walks from several starts share `onPath`.
 */
export function loopHeads<State>(
  start: State,
  successors: (state: State) => readonly State[],
  onPath = new Map<State, boolean>(),
): Set<State> {
  const heads = new Set<State>();
  if (onPath.has(start)) return heads;
  onPath.set(start, true);
  const path = [{ state: start, rest: successors(start).toReversed() }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const state = top.rest.pop();
    if (state === undefined) {
      onPath.set(top.state, false);
      path.pop();
    } else if (!onPath.has(state)) {
      onPath.set(state, true);
      path.push({ state, rest: successors(state).toReversed() });
    } else if (onPath.get(state)) heads.add(state);
  }
  return heads;
}

/** For a loop that the user did not name, such as one that determinising made. */
export const UNNAMED_LOOP = "X";
