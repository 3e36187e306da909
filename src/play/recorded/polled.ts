// A play for commands and scripts, which cannot wait for the event loop.
import { PolledChild } from "../../roles/index.js";
import { describeEnding } from "../../support/child.door.js";
import { excerpt, UsageError } from "../../support/index.js";
import type { Framing } from "../../traffic/index.js";
import { PlayConnection } from "./connection.js";
import type { Lead } from "./lead.js";
import { LastWords } from "./stderr.js";

const POLL_MS = 4;

export interface Opponent {
  /** A line for the shell, or a program with its arguments. */
  readonly command: string | readonly string[];
  readonly cwd?: string;
  readonly framing: Framing;
}

/** Yields how far it is, and returns the end of the program's stderr. The program is stopped however this ends. */
export function* playPolled(lead: Lead, { command, cwd, framing }: Opponent): Generator<string, string[]> {
  const child = new PolledChild(command, { cwd });
  const connection = new PlayConnection(lead, framing, (text) => child.write(text));
  const lastWords = new LastWords();
  try {
    for (let isOpen = true, wait = 0; lead.phase !== "over"; ) {
      const chunk = child.read(Math.min(wait, POLL_MS));
      const ending = chunk ? undefined : child.ending;
      for (let errors = child.readErrors(); errors; errors = child.readErrors()) lastWords.add(errors);
      if (ending?.kind === "unstarted")
        throw new UsageError(`${excerpt([command].flat()[0] ?? "")} ${describeEnding(ending)}`);
      if (chunk || ending) connection.read(chunk ?? null);
      wait = connection.advance();
      if (ending) lead.ended(ending);
      else if (isOpen && lead.phase === "closing") {
        child.endInput();
        isOpen = false;
      }
      yield lead.progress;
    }
  } finally {
    child.stop();
  }
  lead.conclude();
  return lastWords.lines;
}
