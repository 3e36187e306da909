// Infers a protocol from some healthy traces of a random system, and tries it on others and on spoilt ones.
import { inferProtocol } from "../../../src/traffic/infer.door.js";
import { traceInput } from "../../helpers/runtime.js";
import { judge } from "../slices/support.js";
import { type FAULTS, randomOf, runOf, spoil, systemOf } from "./system.js";
import { spansOf } from "./telemetry.js";

export interface Sizes {
  /** Traces of each public endpoint to learn from. */
  readonly given: number;
  readonly healthy: number;
  /** Of each kind of fault. */
  readonly spoilt: number;
}

export async function trial(seed: number, { given, healthy, spoilt }: Sizes) {
  const system = systemOf(seed);
  const random = randomOf(seed + 1_000_000);
  const isRounded = seed % 2 === 0;
  let traces = 0;
  const traffic = (size: number, fault?: (typeof FAULTS)[number]): object[] =>
    Array.from({ length: size }).flatMap((_, at) => {
      const run = runOf(system[at % system.length], random);
      if (fault && !spoil(run, fault, random)) return [];
      return spansOf(run, ++traces, random, { isRounded, mayLose: !fault });
    });
  const { protocol } = await inferProtocol([traceInput("healthy", traffic(given * system.length))]);
  const outcomeOf = async (spans: object[]) => {
    if (spans.length === 0) return { traces: 0, refused: 0, warned: 0, verdicts: [] };
    const { sessions, tally, warnings, verdicts } = await judge(protocol, spans);
    return { traces: sessions, refused: tally.failed + tally.undecided, warned: warnings.length, verdicts };
  };
  return {
    protocol,
    healthy: await outcomeOf(traffic(healthy)),
    skipped: await outcomeOf(traffic(spoilt, "skipped")),
    doubled: await outcomeOf(traffic(spoilt, "doubled")),
    misplaced: await outcomeOf(traffic(spoilt, "misplaced")),
    unawaited: await outcomeOf(traffic(spoilt, "unawaited")),
  };
}
