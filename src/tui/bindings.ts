/** One table feeds the key handler, the footer, the help and the manual. Every key is bound to a command. */
interface Binding {
  readonly keys: readonly string[];
  /** `KEY` stands for the key that was pressed. */
  readonly command: string;
  readonly summary: string;
  /** What the footer calls it. */
  readonly word?: string;
}

// biome-ignore format: a table
export const BINDING_GROUPS: Readonly<Record<string, readonly Binding[]>> = {
  "Step and rewind: these change the run, and the log keeps each": [
    { keys: ["→", "l"], command: "step", summary: "step forward", word: "step" },
    { keys: ["←", "h"], command: "back", summary: "rewind: undo the last step", word: "rewind" },
    { keys: ["m"], command: "toggle mode", summary: "switch between whole exchanges (atomic) and their halves (decoupled)", word: "mode" },
    { keys: ["c"], command: "run", summary: "run to a breakpoint, a problem or the end", word: "run" },
    { keys: ["C"], command: "reverse", summary: "rewind to a breakpoint or the start" },
    { keys: [..."123456789"], command: "take KEY", summary: "take the step with that number" },
    { keys: ["e"], command: "edit", summary: "type the values that a generated role sends; in a play, edit the selected message", word: "type values" },
    { keys: ["D"], command: "selected omit", summary: "in a play, leave the selected message out", word: "leave out" },
    { keys: ["P"], command: "play", summary: "play this branch against the live program again", word: "play" },
    { keys: ["u"], command: "selected rollback", summary: "roll the selection back, after showing what that undoes", word: "rollback" },
    { keys: ["U"], command: "selected redo", summary: "redo the selected event's action, or the last rollback" },
    { keys: ["b"], command: "selected break", summary: "set a breakpoint on the selection", word: "break" },
    { keys: ["x"], command: "explore", summary: "search all runs, and jump to a shortest bad one", word: "explore" },
  ],
  "Travel: these only look at another event of the log": [
    { keys: ["["], command: "goto -1", summary: "travel one event back", word: "travel" },
    { keys: ["]"], command: "goto +1", summary: "travel one event on" },
    { keys: ["{"], command: "goto start", summary: "travel to the start" },
    { keys: ["}"], command: "goto end", summary: "travel to the end of the branch" },
    { keys: ["<"], command: "problem previous", summary: "travel to the previous problem", word: "problems" },
    { keys: [">"], command: "problem next", summary: "travel to the next problem" },
    { keys: ["t"], command: "selected goto", summary: "travel to the selected message or event", word: "travel" },
    { keys: ["%"], command: "prompt goto", summary: "travel to an event, a bookmark or a share such as 50%" },
    { keys: ["M"], command: "prompt mark", summary: "bookmark this event" },
    { keys: ["'"], command: "mark", summary: "list the bookmarks" },
    { keys: ["B"], command: "branches", summary: "list the branches, to switch" },
  ],
  Ask: [
    { keys: ["w"], command: "selected why", summary: "why: where the problem, or the selection, came from", word: "why" },
    { keys: ["a"], command: "toggle causes", summary: "in why, switch between the trail and all that came before", word: "all before" },
    { keys: ["enter"], command: "act", summary: "open the selected message, take the selected step, or in a list go there" },
    { keys: ["O"], command: "selected open", summary: "open the selected message, also where enter does something else", word: "open" },
    { keys: ["R"], command: "counterpart", summary: "go to the message's request or reply", word: "request/reply" },
    { keys: ["="], command: "prompt print", summary: "print an expression" },
    { keys: ["W"], command: "prompt watch", summary: "keep an expression on the screen" },
    { keys: ["i"], command: "selected inspect", summary: "inspect the selected step's rule", word: "inspect" },
    { keys: ["d"], command: "selected diff", summary: "what differs between the selected event and the cursor", word: "diff" },
    { keys: ["!"], command: "warnings", summary: "list what the static check found" },
    { keys: ["/"], command: "seek", summary: "search the focused pane; from Steps, the log", word: "search" },
    { keys: ["n"], command: "again", summary: "go to the next match; in the log that is the earlier one", word: "matches" },
    { keys: ["N"], command: "again reversed", summary: "go to the match the other way" },
    { keys: ["f"], command: "prompt filter", summary: "filter the log, the queue and the chart; an empty filter shows all", word: "filter" },
  ],
  "Look around": [
    { keys: ["tab"], command: "pane next", summary: "focus the next pane", word: "pane" },
    { keys: ["shift-tab"], command: "pane previous", summary: "focus the previous pane" },
    { keys: ["↑", "k"], command: "select up", summary: "select the row above", word: "move" },
    { keys: ["↓", "j"], command: "select down", summary: "select the row below" },
    { keys: ["pgup"], command: "select page-up", summary: "select a page up" },
    { keys: ["pgdn"], command: "select page-down", summary: "select a page down" },
    { keys: ["home", "g"], command: "select first", summary: "select the first row" },
    { keys: ["end", "G"], command: "select last", summary: "select the last row" },
    { keys: ["space"], command: "fold", summary: "fold or unfold the selected branch of a type or of JSON", word: "fold" },
    { keys: ["z"], command: "zoom", summary: "zoom the focused pane to the full screen, and back", word: "zoom" },
    { keys: ["s"], command: "zoom chart", summary: "sequence chart", word: "chart" },
    { keys: ["("], command: "pan left", summary: "pan the chart left", word: "pan" },
    { keys: [")"], command: "pan right", summary: "pan the chart right" },
    { keys: ["-"], command: "prompt hide", summary: "hide a lifeline of the chart", word: "hide" },
    { keys: ["+"], command: "show", summary: "show all lifelines again" },
    { keys: ["v"], command: "zoom source", summary: "source, with each thread's line", word: "source" },
    { keys: ["p"], command: "toggle notation", summary: "put the paper's notation first, or plain words", word: "notation" },
    { keys: ["L"], command: "toggle queues", summary: "switch between one queue and local queues" },
  ],
  "Files and the terminal": [
    { keys: ["o"], command: "editor", summary: "open $EDITOR at the selected line, and reload what it changed", word: "editor" },
    { keys: ["y"], command: "copy", summary: "copy the selected message, value or row", word: "copy" },
    { keys: ["r"], command: "reload", summary: "reload the source and replay the run" },
    { keys: ["S"], command: "prompt save", summary: "save a log or a script" },
    { keys: [":"], command: "prompt", summary: "type a command; tab completes, ↑ and ↓ recall", word: "command" },
    { keys: ["esc"], command: "close", summary: "stop a long command, or close what is open", word: "close" },
    { keys: ["?"], command: "help", summary: "this help" },
    { keys: ["ctrl-l"], command: "redraw", summary: "paint the screen afresh" },
    { keys: ["ctrl-z"], command: "suspend", summary: "go to the shell; fg comes back" },
    { keys: ["q", "ctrl-c"], command: "leave", summary: "close what is open, or else quit; rmp-tui --resume comes back", word: "quit" },
  ],
};

export const BINDINGS: readonly Binding[] = Object.values(BINDING_GROUPS).flat();

export function commandFor(key: string): string | undefined {
  return BINDINGS.find(({ keys }) => keys.includes(key))?.command.replace("KEY", key);
}

export function bindingOf(command: string): Binding {
  const binding = BINDINGS.find((one) => one.command === command);
  if (!binding) throw new Error(`no key is bound to ${command}`);
  return binding;
}

export function keyFor(command: string): string {
  return bindingOf(command).keys[0] as string;
}

export function keysLabel({ keys }: Binding): string {
  return keys.length > 3 ? `${keys[0]}–${keys.at(-1)}` : keys.join(" ");
}
