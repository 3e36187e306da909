import { Box } from "ink";
import type { ReactElement } from "react";
import { CHROME_WIDTH, type PaneView, paneBox } from "../pane-view.js";
import type { Typesetter } from "../text.js";
import { Lines } from "./Lines.js";

interface Props {
  readonly view: PaneView;
  readonly typesetter: Typesetter;
}

export function Pane({ view, typesetter }: Props): ReactElement {
  const { top, left, body, right, bottom } = paneBox(typesetter, view);
  const width = view.room.width + CHROME_WIDTH;
  return (
    <Box flexDirection="column" flexShrink={0}>
      <Lines lines={[top]} width={width} />
      <Box>
        <Lines lines={left} width={1} />
        <Lines lines={body} width={width - 2} />
        <Lines lines={right} width={1} />
      </Box>
      {bottom && <Lines lines={[bottom]} width={width} />}
    </Box>
  );
}
