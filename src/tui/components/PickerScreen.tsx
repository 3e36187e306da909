import { Box } from "ink";
import type { ReactElement } from "react";
import { CHROME_WIDTH } from "../pane-view.js";
import type { Picker } from "../picker.js";
import { theme } from "../theme.js";
import { Bar } from "./Bar.js";
import { Pane } from "./Pane.js";
import { useStore } from "./use-store.js";

export function PickerScreen({ picker }: { readonly picker: Picker }): ReactElement {
  useStore(picker);
  const { title, choices, selected, typesetter, size } = picker;
  const width =
    Math.min(
      32,
      choices.reduce((most, { label }) => Math.max(most, typesetter.widthOf([label])), 0),
    ) + 2;
  const at = (index: number) => {
    const { label = "", detail = "" } = choices[index] ?? {};
    return {
      line: [[typesetter.padded(`${label} `, width), theme.strong] as const, [detail, theme.dim] as const],
    };
  };
  const view = {
    content: {
      title,
      note: [[`${selected + 1}/${choices.length}`, theme.dim] as const],
      rows: { length: choices.length, at },
      follow: 0,
    },
    room: {
      width: Math.max(1, size.columns - CHROME_WIDTH),
      height: Math.max(1, size.rows - 6),
      focused: false,
      zoomed: false,
      typesetter,
    },
    selection: { row: selected, line: 0 },
    highlight: null,
    isFirst: true,
    isLast: true,
  };
  const detail = [...typesetter.wrap([` ${choices[selected]?.detail ?? ""}`], size.columns, 2, 1), ""].slice(
    0,
    2,
  );
  const keys = typesetter.fit([[" ↑↓ move   enter open   q quit", theme.dim]], size.columns);
  return (
    <Box flexDirection="column" width={size.columns}>
      <Bar
        lines={[
          typesetter.fit(
            [
              [" rmp-tui", theme.strong],
              ["  a time-travel debugger for multiparty protocols", theme.dim],
            ],
            size.columns,
          ),
        ]}
        width={size.columns}
      />
      <Pane view={view} typesetter={typesetter} />
      <Bar lines={[...detail, keys]} width={size.columns} />
    </Box>
  );
}
