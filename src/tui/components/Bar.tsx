import type { ReactElement } from "react";
import { theme } from "../theme.js";
import { Lines } from "./Lines.js";

/** Lines across the screen. A frame is written over the last, so a final blank is styled to keep Ink from trimming it. */
export function Bar({
  lines,
  width,
}: {
  readonly lines: readonly string[];
  readonly width: number;
}): ReactElement {
  return <Lines lines={lines.map((line) => line.replace(/ $/, theme.strong(" ")))} width={width} />;
}
