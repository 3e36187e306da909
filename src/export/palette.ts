/** Each has a contrast of at least 4.5 with white. Blue, amber and red are kept for meanings. */
const ROLE_COLOURS = ["#0f766e", "#7e22ce", "#4d7c0f", "#be185d", "#475569", "#0e7490", "#854d0e", "#4338ca"];

export const INK = "#1f2937";
export const MUTED = "#5b6472";
export const FORWARD = "#1d4ed8";
export const MARKED = "#b45309";
export const PROBLEM = "#b91c1c";

export function roleColour(index: number): string {
  return ROLE_COLOURS[index % ROLE_COLOURS.length] as string;
}
