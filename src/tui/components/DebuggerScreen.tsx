import { Box } from "ink";
import type { ReactElement } from "react";
import { headerLine } from "../bars.js";
import type { Controller } from "../controller.js";
import { hintLine, promptLine } from "../footer.js";
import { Bar } from "./Bar.js";
import { Pane } from "./Pane.js";
import { useStore } from "./use-store.js";

export function DebuggerScreen({ controller }: { readonly controller: Controller }): ReactElement {
  useStore(controller);
  const { scene, page, view, prompt, typesetter, size } = controller;
  const { columns } = size;
  const footer =
    prompt.text === null
      ? hintLine(scene, view, page.focused, typesetter, columns)
      : promptLine(prompt, typesetter, columns);
  return (
    <Box flexDirection="column" width={columns} height={size.rows}>
      <Bar lines={[headerLine(scene, view, typesetter, columns)]} width={columns} />
      {page.bands.map((band) => (
        <Box key={band[0]?.[0]?.name} flexShrink={0}>
          {band.map((panes) => (
            <Box key={panes[0]?.name} flexDirection="column" flexShrink={0}>
              {panes.map((pane) => (
                <Pane key={pane.name} view={pane} typesetter={typesetter} />
              ))}
            </Box>
          ))}
        </Box>
      ))}
      <Bar lines={[...page.notes, footer]} width={columns} />
    </Box>
  );
}
