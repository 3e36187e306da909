// A session that is inside a `par`: the order in which its arms, and what follows them, are shown.
import { type Cursor, cursorsOf, hasLeftArm } from "../../history/index.js";
import { type Arm, armAt, type GlobalState } from "../../protocol/index.js";

export type ArmPart =
  /** An arm with a cursor of its own. */
  | { readonly kind: "arm"; readonly arm: Arm; readonly cursor: Cursor }
  /** What comes once all the arms of a `par` have ended. */
  | { readonly kind: "after"; readonly place: GlobalState; readonly outer: Arm | null };

function withOuter(arm: Arm | undefined): Arm[] {
  const arms: Arm[] = [];
  for (let each: Arm | null | undefined = arm; each; each = each.outer) arms.push(each);
  return arms;
}

/** `arm 2`, or `arm 2.1` inside that. */
export function armName(arm: Arm): string {
  return `arm ${withOuter(arm)
    .map(({ index }) => index + 1)
    .reverse()
    .join(".")}`;
}

/** Empty if the cursor is in no arm. */
export function armParts(main: Cursor): ArmPart[] {
  if (!armAt(main.place)) return [];
  const cursors = cursorsOf(main);
  const arms = cursors.map(
    (cursor) => (hasLeftArm(cursor) ? cursor.within?.arm : armAt(cursor.place)) as Arm,
  );
  return cursors.flatMap((cursor, at): ArmPart[] => {
    const arm = arms[at] as Arm;
    const goingOn = withOuter(arms[at + 1]).map(({ fork }) => fork);
    const ended = withOuter(arm).filter(({ fork }) => !goingOn.includes(fork));
    return [
      { kind: "arm", arm, cursor },
      ...ended.map(({ fork, outer }): ArmPart => ({ kind: "after", place: fork.next, outer })),
    ];
  });
}
