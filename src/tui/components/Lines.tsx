import { Box, Text } from "ink";
import { memo, type ReactElement } from "react";

interface Props {
  /** Coloured and fitted already: one `Text` for many lines costs far less than one for each span. */
  readonly text: string;
  readonly width: number;
}

export const Lines = memo(function Lines({ text, width }: Props): ReactElement {
  return (
    <Box width={width} flexShrink={0}>
      <Text>{text}</Text>
    </Box>
  );
});
