import type { Command, Shell } from "../debugger/index.js";
import type { Size } from "./layout.js";
import type { Page } from "./page.js";
import type { Scene } from "./panes/pane.js";
import type { Prompt } from "./prompt.js";
import type { Terminal } from "./store.js";
import type { Typesetter } from "./text.js";
import type { View } from "./view.js";

/** What the screen's own commands see of the controller that runs them. */
export interface Screen {
  readonly shell: Shell;
  readonly view: View;
  readonly prompt: Prompt;
  readonly commands: readonly Command[];
  readonly typesetter: Typesetter;
  readonly terminal: Terminal | null;
  readonly scene: Scene;
  readonly page: Page;
  readonly size: Size;
  readonly isBusy: boolean;
  changed(): void;
  quit(): void;
}
