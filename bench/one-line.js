// The baseline for the first answer to a key: an Ink program that prints one line.
import { render, Text } from "ink";
import { createElement } from "react";

render(createElement(Text, null, "one line")).unmount();
