import { Box, useInput } from "ink";
import { type ReactElement, useSyncExternalStore } from "react";
import { footerLine, headerLine } from "../bars.js";
import type { Controller } from "../controller.js";
import { keyPresses } from "../keys.js";
import { Lines } from "./Lines.js";
import { Pane } from "./Pane.js";

export function DebuggerScreen({ controller }: { readonly controller: Controller }): ReactElement {
  useSyncExternalStore(controller.subscribe, controller.snapshot);
  useInput((input, key) => controller.press(keyPresses(input, key)));
  const { scene, frame, view, prompt, typesetter, size } = controller;
  const { columns } = size;
  const bottom = [...frame.notes, footerLine(scene, view, prompt, typesetter, columns)];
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
      <Lines text={bottom.join("\n")} width={columns} />
    </Box>
  );
}
