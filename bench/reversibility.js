// What comparing the disciplines costs, and that a run which uses none of them pays nothing for them.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { atMost, BIN, buildRelease, here, interleave, medianRatio, node, SCALE } from "./support.js";

const ROUNDS = 5;
const DISCIPLINES = 4;
const CHOICES = Math.round(300_000 * SCALE);

/** Every step is a choice, so every undo is one that a discipline could ask about. */
function rewindingScript(folder) {
  writeFileSync(join(folder, "choices.mpst"), "global G = rec X. A -> B : { a: X, b: X }\n");
  const script = join(folder, "choices.rmp");
  writeFileSync(script, `load choices.mpst\nrun ${CHOICES}\nreverse\nexpect same 0\n`);
  return script;
}

export async function measure(folder) {
  const threeBuyer = here("../fixtures/three-buyer.mpst");
  const [comparing, laws] = await interleave(ROUNDS, [
    () => node(BIN, "compare", threeBuyer),
    () => node(BIN, "explore", "--laws", threeBuyer),
  ]);
  const script = rewindingScript(folder);
  const [now, released] = await interleave(
    ROUNDS,
    [BIN, buildRelease(folder)].map((command) => () => node(command, "replay", script, "--quiet")),
  );
  return [
    atMost(
      "compare three-buyer.mpst, against explore --laws four times",
      medianRatio(comparing, laws) / DISCIPLINES,
      1,
    ),
    atMost("unmarked choices, run and rewound, against version 0.1.0", medianRatio(now, released), 1.1),
  ];
}
