/** Loads Ink, which only the screen needs. */
export function loadScreen(): Promise<typeof import("../tui/index.js")> {
  return import("../tui/index.js");
}
