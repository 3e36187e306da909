// What it costs to read recorded traffic, and to open it on the screen.
import { join } from "node:path";
import { END_OF_FRAME, PosedTerminal } from "../.config/posed-terminal.js";
import { mcpSession, SIZE, writeLines } from "./slices.js";
import { atMost, BIN, interleave, medianRatio, node } from "./support.js";

const PATIENCE_MS = 300_000;

/** The debugger checks the recording too, and its first frame is at the last event, with every event in the log. */
export async function measure(folder) {
  const path = writeLines(join(folder, "opened.jsonl"), mcpSession(SIZE, 10));
  const terminals = [];
  const [checking, opening] = await interleave(3, [
    () => node(BIN, "trace", "mcp", path, "--check"),
    async () => {
      const terminal = new PosedTerminal(folder, [BIN, path]);
      terminals.push(terminal);
      await terminal.until(END_OF_FRAME, PATIENCE_MS);
      await terminal.close();
    },
  ]);
  if (!terminals.every(({ output }) => output.includes("checked as mcp")))
    throw new Error("the recording did not open");
  const name = `opening ${SIZE.toLocaleString("en")} messages on the screen, against checking them`;
  return [atMost(name, medianRatio(opening, checking), 5)];
}
