import type { ReactElement } from "react";
import { CHROME_WIDTH, type PaneView, paneLines } from "../pane-view.js";
import type { Typesetter } from "../text.js";
import { Lines } from "./Lines.js";

interface Props {
  readonly view: PaneView;
  readonly typesetter: Typesetter;
}

export function Pane({ view, typesetter }: Props): ReactElement {
  return <Lines text={paneLines(typesetter, view).join("\n")} width={view.room.width + CHROME_WIDTH} />;
}
