import type { Configuration } from "../engine/index.js";
import { mermaidOf } from "./mermaid.js";
import { svgOf } from "./svg.js";

/** A sequence chart of the actions in the configuration, as chunks of text. */
export function exportRun(
  configuration: Configuration,
  format: "mermaid" | "svg",
  options: { readonly title?: string } = {},
): Iterable<string> {
  return format === "svg" ? svgOf(configuration, options.title) : [mermaidOf(configuration, options.title)];
}
