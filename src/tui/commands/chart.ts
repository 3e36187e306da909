// Commands that choose which lifelines the chart shows.
import { type Command, CommandError, oneOf } from "../../debugger/index.js";
import { didYouMean } from "../../support/index.js";
import type { Screen } from "../screen.js";

function pan({ page, view }: Screen, text: string): void {
  const way = oneOf(text, ["left", "right", "follow"], "the way");
  const panning = page.paneNamed("chart")?.content.panning;
  if (!panning) throw new CommandError("the chart is not on the screen; s shows it");
  const first = panning.first + (way === "left" ? -1 : 1);
  if (way !== "follow" && (first < 0 || first > panning.last))
    throw new CommandError(
      panning.last === 0 ? "every lifeline is in view" : `there are no more lifelines to the ${way}`,
    );
  view.look.firstLifeline = way === "follow" ? null : first;
}

export function chartCommands(screen: Screen): Command[] {
  const {
    shell,
    view: { look },
  } = screen;
  const lifelines = (): string[] => [
    ...new Set(shell.run.system.sites.flatMap(({ name, role }) => [role.name, name])),
  ];
  const named = (text: string): string[] => {
    const names = text.split(/[\s,]+/).filter(Boolean);
    const stray = names.find((name) => !lifelines().includes(name));
    if (stray === undefined) return names;
    throw new CommandError(
      `there is no lifeline "${stray}"; ${didYouMean(stray, lifelines()) ?? "tab lists them"}`,
    );
  };
  return [
    {
      name: "pan",
      forms: [["pan left|right|follow", "moves the chart by a lifeline, or lets it follow the run again"]],
      execute: (_, text) => pan(screen, text),
      completions: () => ["left", "right", "follow"],
    },
    {
      name: "hide",
      forms: [["hide ROLE…", "takes those lifelines off the chart; their messages stay, as text"]],
      execute(_, text) {
        if (text === "") throw new CommandError("name the roles to hide");
        for (const name of named(text)) look.hiddenLifelines.add(name);
      },
      completions: lifelines,
    },
    {
      name: "show",
      forms: [["show [ROLE…]", "puts those lifelines back, or all"]],
      execute(_, text) {
        for (const name of text === "" ? [...look.hiddenLifelines] : named(text))
          look.hiddenLifelines.delete(name);
        look.firstLifeline = null;
      },
      completions: () => look.hiddenLifelines,
    },
  ];
}
