/**
 * A link of a persistent list that grows at its end. With skew-binary jump pointers (Myers, 1983) adding a
 * link takes constant time, and reaching any earlier one takes time logarithmic in the distance.
 */
export interface Link<Self> {
  /** How many links there are up to and including this one. */
  readonly depth: number;
  readonly previous: Self | null;
  readonly jump: Self | null;
}

/** The jump pointer of a link that is added after `previous`. */
export function jumpAfter<Self extends Link<Self>>(previous: Self | null): Self | null {
  const jump = previous?.jump;
  if (!previous || !jump) return previous;
  return previous.depth - jump.depth === jump.depth - (jump.jump?.depth ?? 0) ? jump.jump : previous;
}

/** The link at `depth`, which must be between 1 and the depth of `last`. */
export function linkAt<Self extends Link<Self>>(last: Self | null, depth: number): Self {
  let link = last as Self;
  while (link.depth > depth)
    link = link.jump !== null && link.jump.depth >= depth ? link.jump : (link.previous as Self);
  return link;
}
