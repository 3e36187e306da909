import { Chalk, supportsColor } from "chalk";
import type { System } from "../engine/index.js";

export type Style = (text: string) => string;

const chalk = new Chalk({ level: process.env.NO_COLOR || !supportsColor ? 0 : 1 });

/** Without styles, inverse video cannot show the selection or the caret. */
export const hasStyles = chalk.level > 0;

/**
 * Only the terminal's own colours, which its theme has fitted to its background, and no yellow, which few light
 * themes make readable. As in the paper, forward is blue and backward red.
 */
export const theme = {
  forward: chalk.blueBright,
  backward: chalk.red,
  cursor: chalk.magenta.bold,
  good: chalk.green,
  bad: chalk.red.bold,
  notice: chalk.magenta,
  dim: chalk.dim,
  strong: chalk.bold,
  selected: chalk.inverse,
  place: chalk.underline.bold,
  key: chalk.cyan,
  text: chalk.green,
} satisfies Record<string, Style>;

const ROLE_COLORS = [chalk.cyan, chalk.green, chalk.blueBright, chalk.magenta];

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
