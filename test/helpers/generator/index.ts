import fc from "fast-check";
import { loadText } from "../load.js";
import { VALUE_DECLARATIONS } from "./expressions.js";
import { ProcessWriter, type Style } from "./processes.js";
import { concurrentType, globalType, passingType, TYPE_DECLARATIONS } from "./protocols.js";
import { Tape } from "./tape.js";

export interface Generated {
  readonly text: string;
  /** By construction. A program with a planted fault may still happen to be well typed. */
  readonly wellTyped: boolean;
  readonly features: ReadonlySet<string>;
}

const styles = {
  simple: { threads: false, races: false, faults: false },
  threaded: { threads: true, races: false, faults: false },
  racing: { threads: true, races: true, faults: false },
  faulty: { threads: false, races: false, faults: true },
  wild: { threads: true, races: true, faults: true },
  concurrent: { threads: false, races: false, faults: false, arms: true },
  passing: { threads: false, races: false, faults: false, endpoints: true },
  fumbling: { threads: false, races: false, faults: true, endpoints: true },
} satisfies Record<string, Style>;

export type Kind = keyof typeof styles;
export const KINDS = Object.keys(styles) as Kind[];

/** The texts of `.mpst` programs whose protocols have about `size` exchanges on a path. */
export function programs(kinds: readonly Kind[] = KINDS, size = 5): fc.Arbitrary<Generated> {
  const numbers = fc.array(fc.noBias(fc.nat(55_439)), { minLength: 300, maxLength: 300 });
  return fc
    .tuple(fc.constantFrom(...kinds), numbers)
    .map(([kind, tape]) => write(new Tape(tape), styles[kind], size));
}

function write(tape: Tape, style: Style, size: number): Generated {
  const sessions = tape.oneIn(6) ? 2 : 1;
  const roles = ["A", "B", "C", "D"].slice(0, sessions > 1 ? 2 : tape.pick([2, 3, 3, 4]));
  const length = sessions > 1 ? 1 + tape.below(2) : size - tape.below(size - 1);
  const type = style.arms
    ? concurrentType(tape, roles, length)
    : style.endpoints
      ? passingType(tape, roles, length)
      : globalType(tape, roles, length, style.threads);
  const header = `${TYPE_DECLARATIONS}${VALUE_DECLARATIONS}global G = ${type}`;
  const writer = new ProcessWriter(tape, style);
  const lines = [header];
  const played = loadText(header).main.roles;
  const requester = tape.pick(played);
  for (let session = 1; session <= sessions; session++) {
    const shared = session > 1 && tape.oneIn(2) ? "other" : "k";
    for (const role of played) {
      const opening = `${role === requester ? "request" : "accept"} ${shared}(x : G @ ${role.name})`;
      lines.push(`process ${role.name}${session} = ${opening}.\n  ${writer.write(role.start)}`);
    }
  }
  if (sessions > 1) writer.features.add("two sessions");
  return {
    text: lines.join("\n"),
    wellTyped: writer.wellTyped,
    features: writer.features,
    [fc.toStringMethod]: () => lines.join("\n"),
  } as Generated;
}
