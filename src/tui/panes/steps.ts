import { type Debugger, inspectionLines, inspectionOf, Restraints } from "../../debugger/index.js";
import { type Step, stepName } from "../../engine/index.js";
import { moveOf } from "../../history/index.js";
import { theme } from "../theme.js";
import { type Content, joined, type Room, type Row, type Rows, type Scene, textLimit } from "./pane.js";
import { faint, moveRow, stepLine } from "./pieces.js";
import { restraintRows } from "./restraints.js";

/** Steps numbered for the keys 1 to 9, each with what it would do. */
export function stepRows(run: Debugger, steps: readonly Step[], room: Room): Rows {
  const restraints = new Restraints(run);
  return {
    length: steps.length,
    at(index) {
      const step = steps[index];
      if (!step) return undefined;
      const { line, asides } = moveRow(run, moveOf(run.moment, step), room.look.notation, textLimit(room));
      return {
        line: [
          [index < 9 ? `${index + 1} ` : "  ", theme.strong],
          ...line,
          [restraints.wasTried(step) ? "  ↩ tried" : "", theme.notice],
        ],
        asides,
        command: `do ${stepName(step)}`,
        breakpoint: `rule ${step.rule}`,
        step,
        indent: 4,
      };
    },
  };
}

export function stepsPane(scene: Scene, room: Room): Content {
  const { run, steps } = scene;
  const rows = steps.length > 0 ? stepRows(run, steps, room) : [faint("no step is enabled")];
  return { title: "Steps", rows: joined([rows, restraintRows(scene)]), follow: 0 };
}

export function inspectorPane({ run }: Scene, step: Step | undefined): Content {
  if (!step) return { title: "Rule", rows: [faint("no step to inspect")], follow: 0 };
  const rows = inspectionLines(inspectionOf(run, step)).map(
    ({ label, text }): Row =>
      label === undefined
        ? { line: [text], lines: 4 }
        : { line: [[`${label}:`, theme.dim], text && ` ${text}`], lines: 4, indent: 4 },
  );
  return { title: "Rule", note: stepLine(run, step), rows, follow: 0, isText: true };
}
