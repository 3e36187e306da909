import { Box, useInput } from "ink";
import { type ReactElement, useSyncExternalStore } from "react";
import { keyPresses } from "../keys.js";
import { CHROME_WIDTH } from "../pane-view.js";
import type { Picker } from "../picker.js";
import { padded, widthOf } from "../text.js";
import { theme } from "../theme.js";
import { Lines } from "./Lines.js";
import { Pane } from "./Pane.js";

export function PickerScreen({ picker }: { readonly picker: Picker }): ReactElement {
  useSyncExternalStore(picker.subscribe, picker.snapshot);
  useInput((input, key) => picker.press(keyPresses(input, key)));
  const { title, choices, selected, typesetter, size } = picker;
  const width =
    Math.min(
      32,
      choices.reduce((most, { label }) => Math.max(most, widthOf(label)), 0),
    ) + 2;
  const at = (index: number) => {
    const { label = "", detail = "" } = choices[index] ?? {};
    return { line: [[padded(`${label} `, width), theme.strong] as const, [detail, theme.dim] as const] };
  };
  const view = {
    content: { title, rows: { length: choices.length, at }, follow: 0 },
    room: {
      width: Math.max(1, size.columns - CHROME_WIDTH),
      height: Math.max(1, size.rows - 6),
      focused: false,
      zoomed: false,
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
      <Lines
        text={typesetter.fit(
          [
            [" rmp-tui", theme.strong],
            ["  a time-travel debugger for multiparty protocols", theme.dim],
          ],
          size.columns,
        )}
        width={size.columns}
      />
      <Pane view={view} typesetter={typesetter} />
      <Lines text={[...detail, keys].join("\n")} width={size.columns} />
    </Box>
  );
}
