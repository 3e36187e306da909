import type { Configuration } from "../engine/configuration.js";
import { mermaidOf } from "./mermaid.js";
import { svgOf } from "./svg.js";

export { exportAutomata } from "./dot.js";

/** A sequence chart of the actions in the configuration, as chunks of text. */
export function exportRun(
  configuration: Configuration,
  format: "mermaid" | "svg",
  options: { readonly title?: string } = {},
): Iterable<string> {
  return format === "svg" ? svgOf(configuration, options.title) : [mermaidOf(configuration, options.title)];
}
