import type { Usage } from "./shared.js";

export const COMPLETION = {
  name: "completion",
  forms: [["bash|zsh|fish", "print a script that completes commands and flags"]],
  flags: {},
  operands: ["bash", "zsh", "fish"],
  examples: [
    ["completion bash > ~/.local/share/bash-completion/completions/rmp-tui", "install it for bash"],
    ['completion zsh > "$fpath[1]/_rmp-tui"', "for zsh"],
    ["completion fish > ~/.config/fish/completions/rmp-tui.fish", "for fish"],
  ],
} satisfies Usage;
