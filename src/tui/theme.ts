import { Chalk, supportsColor } from "chalk";
import type { System } from "../engine/index.js";

export type Style = (text: string) => string;

const chalk = new Chalk({ level: process.env.NO_COLOR || !supportsColor ? 0 : supportsColor.level });

/** Without styles, inverse video cannot show the selection or the caret. */
export const hasStyles = chalk.level > 0;

/** As in the paper: forward is blue, backward red and the cursor orange. */
export const theme = {
  forward: chalk.ansi256(33),
  backward: chalk.ansi256(196),
  cursor: chalk.ansi256(208).bold,
  good: chalk.green,
  bad: chalk.ansi256(196).bold,
  notice: chalk.yellow,
  dim: chalk.dim,
  strong: chalk.bold,
  selected: chalk.inverse,
  place: chalk.underline.bold,
} satisfies Record<string, Style>;

/** None is blue, red or orange, and all read on a dark or a light background. */
const ROLE_COLORS = [37, 170, 70, 178, 135, 30, 168, 107].map((code) => chalk.ansi256(code));

const colorsBySystem = new WeakMap<System, Map<string, Style>>();

export function roleStyle(system: System, role: string): Style {
  let colors = colorsBySystem.get(system);
  if (!colors) {
    const names = [...system.program.protocols.values()].flatMap(({ roles }) =>
      roles.map(({ name }) => name),
    );
    colors = new Map(
      [...new Set(names)].map((name, at) => [name, ROLE_COLORS[at % ROLE_COLORS.length] as Style]),
    );
    colorsBySystem.set(system, colors);
  }
  return colors.get(role) ?? theme.strong;
}
