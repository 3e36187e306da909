import { Box } from "ink";
import type { ReactElement } from "react";

import type { Controller } from "../controller.js";
import { pageOf } from "../page.js";
import { Lines } from "./Lines.js";
import { Pane } from "./Pane.js";
import { useStore } from "./use-store.js";

export function DebuggerScreen({ controller }: { readonly controller: Controller }): ReactElement {
  useStore(controller);
  const { top, bands, bottom } = pageOf(controller);
  const { typesetter, size } = controller;
  const { columns } = size;
  return (
    <Box flexDirection="column" width={columns}>
      <Lines text={top} width={columns} />
      {bands.map((band) => (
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
      <Lines text={bottom} width={columns} />
    </Box>
  );
}
