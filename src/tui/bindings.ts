/** One table feeds the key handler, the footer, the help and the manual. Every key is bound to a command. */
export interface Binding {
  readonly keys: readonly string[];
  /** `KEY` stands for the key that was pressed. */
  readonly command: string;
  readonly summary: string;
  /** The keys and the word that the footer shows. */
  readonly hint?: readonly [string, string];
}

// biome-ignore format: a table
export const BINDINGS: readonly Binding[] = [
  { keys: ["→", "l"], command: "step", summary: "step forward", hint: ["→", "step"] },
  { keys: ["←", "h"], command: "back", summary: "rewind: take a backward step", hint: ["←", "rewind"] },
  { keys: ["m"], command: "toggle mode", summary: "switch between atomic and decoupled", hint: ["m", "mode"] },
  { keys: ["c"], command: "run", summary: "run to a breakpoint, a problem or the end", hint: ["c", "run"] },
  { keys: ["C"], command: "reverse", summary: "rewind to a breakpoint or the start" },
  { keys: [..."123456789"], command: "take KEY", summary: "take the step with that number" },
  { keys: ["e"], command: "edit", summary: "type the values that a generated role sends" },
  { keys: ["["], command: "goto -1", summary: "travel one event back, adding none", hint: ["[ ]", "travel"] },
  { keys: ["]"], command: "goto +1", summary: "travel one event on" },
  { keys: ["{"], command: "goto start", summary: "travel to the start" },
  { keys: ["}"], command: "goto end", summary: "travel to the end of the branch" },
  { keys: ["tab"], command: "pane next", summary: "focus the next pane", hint: ["tab", "pane"] },
  { keys: ["shift-tab"], command: "pane previous", summary: "focus the previous pane" },
  { keys: ["↑", "k"], command: "select up", summary: "select the row above" },
  { keys: ["↓", "j"], command: "select down", summary: "select the row below" },
  { keys: ["pgup"], command: "select page-up", summary: "select a page up" },
  { keys: ["pgdn"], command: "select page-down", summary: "select a page down" },
  { keys: ["home", "g"], command: "select first", summary: "select the first row" },
  { keys: ["end", "G"], command: "select last", summary: "select the last row" },
  { keys: ["enter"], command: "act", summary: "take the selected step or transition, or travel to the selected event" },
  { keys: ["w"], command: "selected why", summary: "why: the causes of the selection, or of the problem", hint: ["w", "why"] },
  { keys: ["u"], command: "selected rollback", summary: "roll the selection back, after showing what that undoes", hint: ["u", "rollback"] },
  { keys: ["U"], command: "selected redo", summary: "redo the selected event's action, or the last rollback" },
  { keys: ["i"], command: "selected inspect", summary: "inspect the selected step's rule", hint: ["i", "inspect"] },
  { keys: ["d"], command: "selected diff", summary: "what differs between the selected event and the cursor" },
  { keys: ["b"], command: "selected break", summary: "set a breakpoint on the selection" },
  { keys: ["z"], command: "zoom", summary: "zoom the focused pane to the full screen, and back", hint: ["z", "zoom"] },
  { keys: ["s"], command: "zoom chart", summary: "sequence chart", hint: ["s", "chart"] },
  { keys: ["v"], command: "zoom source", summary: "source, with each thread's line", hint: ["v", "source"] },
  { keys: ["L"], command: "toggle queues", summary: "switch between one queue and local queues" },
  { keys: ["x"], command: "explore", summary: "search all runs, and jump to a shortest bad one", hint: ["x", "explore"] },
  { keys: ["/"], command: "prompt search", summary: "search the log" },
  { keys: ["n"], command: "again", summary: "search again" },
  { keys: ["M"], command: "prompt mark", summary: "bookmark this event" },
  { keys: ["'"], command: "mark", summary: "list the bookmarks" },
  { keys: ["B"], command: "branches", summary: "list the branches, to switch" },
  { keys: ["!"], command: "warnings", summary: "list the static check's warnings" },
  { keys: ["r"], command: "reload", summary: "reload the source and replay the run" },
  { keys: ["S"], command: "prompt save", summary: "save a log or a script" },
  { keys: [":"], command: "prompt", summary: "type a command; tab completes, ↑ and ↓ recall", hint: [":", "command"] },
  { keys: ["esc"], command: "close", summary: "stop a long run, or close what is open" },
  { keys: ["?"], command: "help", summary: "this help" },
  { keys: ["ctrl-l"], command: "redraw", summary: "paint the screen afresh" },
  { keys: ["ctrl-z"], command: "suspend", summary: "go to the shell; fg comes back" },
  { keys: ["q", "ctrl-c"], command: "quit", summary: "quit; rmp-tui --resume comes back", hint: ["q", "quit"] },
];

export function commandFor(key: string): string | undefined {
  return BINDINGS.find(({ keys }) => keys.includes(key))?.command.replace("KEY", key);
}

export function keysLabel({ keys }: Binding): string {
  return keys.length > 3 ? `${keys[0]}–${keys.at(-1)}` : keys.join(" ");
}
