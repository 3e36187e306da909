import { Box, Transform } from "ink";
import type { ReactElement } from "react";

interface Props {
  /** Coloured, and no wider than `width`. */
  readonly lines: readonly string[];
  readonly width: number;
}

/** Ink lays out blank lines and then asks for each one's text. As children, it would measure every line and keep it for ever. */
export function Lines({ lines, width }: Props): ReactElement {
  return (
    <Box width={width} height={lines.length} flexShrink={0}>
      <Transform transform={(_, row) => lines[row] ?? ""}>{lines.map(() => " ").join("\n")}</Transform>
    </Box>
  );
}
