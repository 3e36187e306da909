/** Between two actions. A role that logs in a spin must not fill the memory. */
export const MAX_OUTPUT_LINES = 1000;
export const MAX_OUTPUT_LINE_LENGTH = 2000;

export function shortened(line: string): string {
  return line.length > MAX_OUTPUT_LINE_LENGTH ? `${line.slice(0, MAX_OUTPUT_LINE_LENGTH)}…` : line;
}
