import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";

/** Logs of each format version, as it was first written. They must open for ever, so they are never written again. */
export const SAMPLES = readdirSync("test/history/log/samples").map((name) => name.replace(".rmplog", ""));

export const samplePath = (name: string): string => `test/history/log/samples/${name}.rmplog`;

export const sampleLines = (name: string): string[] =>
  readFileSync(samplePath(name), "utf8").trimEnd().split(/\r?\n/);

/** The lines with the checksum made right, as a program that writes logs of its own would. */
export function resealed(lines: readonly string[]): string[] {
  const body = lines.slice(0, -1);
  const checksum = createHash("sha256")
    .update(`${body.join("\n")}\n`)
    .digest("hex");
  return [...body, lines[body.length].replace(/(?<="checksum":")\w*/, checksum)];
}
