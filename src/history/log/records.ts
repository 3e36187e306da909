// Checking the lines of a log, one at a time.
import { resolve } from "node:path";
import { loadProgram, type Program } from "../../protocol/index.js";
import { InputError, parseJson, UsageError } from "../../support/index.js";
import type { LogHeader } from "./format.js";

export class Invalid extends Error {}
export class NotJson extends Invalid {}

export function parseLine(text: string, complaint: string): unknown {
  try {
    return parseJson(text);
  } catch {
    throw new NotJson(complaint);
  }
}

type Checked<Data> =
  | { success: true; data: Data }
  | { success: false; error: { issues: readonly { path: readonly PropertyKey[] }[] } };

export function validate<Data>(schema: { safeParse(json: unknown): Checked<Data> }, json: unknown): Data {
  let result: Checked<Data>;
  try {
    result = schema.safeParse(json);
  } catch (error) {
    throw error instanceof RangeError ? new Invalid("a value is nested too deeply") : error;
  }
  if (result.success) return result.data;
  const field = result.error.issues[0]?.path.map(String).join(".");
  throw new Invalid(field ? `the field "${field}" is missing or wrong` : "the line is not a record");
}

export function programOf({ sources: saved, merge, protocol, folder }: LogHeader): Program {
  const isElsewhere = folder !== undefined && folder !== process.cwd();
  const sources = saved.map(({ path, text }) => ({ path: isElsewhere ? resolve(folder, path) : path, text }));
  const read = (path: string): (typeof sources)[number] => {
    const source = sources.find((candidate) => candidate.path === path);
    if (!source) throw new UsageError(`the log does not hold ${path}`);
    return source;
  };
  try {
    return loadProgram(sources[0]?.path ?? "", { merge, protocol, read });
  } catch (error) {
    if (!(error instanceof InputError || error instanceof UsageError)) throw error;
    throw new Invalid(`the program in the log does not load: ${error.message.split("\n")[0]}`);
  }
}
