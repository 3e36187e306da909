import { Box } from "ink";
import type { ReactElement } from "react";
import { headerLine } from "../bars.js";
import type { Controller } from "../controller.js";
import { hintLine, promptLine } from "../footer.js";
import { Lines } from "./Lines.js";
import { Pane } from "./Pane.js";
import { useStore } from "./use-store.js";

export function DebuggerScreen({ controller }: { readonly controller: Controller }): ReactElement {
  useStore(controller);
  const { scene, frame, view, prompt, typesetter, size } = controller;
  const { columns } = size;
  const footer =
    prompt.text === null
      ? hintLine(scene, view, frame.focused, typesetter, columns)
      : promptLine(prompt, typesetter, columns);
  return (
    <Box flexDirection="column" width={columns}>
      <Lines text={headerLine(scene, view, typesetter, columns)} width={columns} />
      {frame.bands.map((band) => (
        <Box key={band[0]?.[0]?.name}>
          {band.map((panes) => (
            <Box key={panes[0]?.name} flexDirection="column" flexShrink={0}>
              {panes.map((pane) => (
                <Pane key={pane.name} view={pane} typesetter={typesetter} />
              ))}
            </Box>
          ))}
        </Box>
      ))}
      <Lines text={[...frame.notes, footer].join("\n")} width={columns} />
    </Box>
  );
}
