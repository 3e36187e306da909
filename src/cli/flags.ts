import { MODES, QUEUES } from "../engine/index.js";
import { MERGES } from "../protocol/index.js";
import { didYouMean, UsageError } from "../support/index.js";

type Parser<Value> = (text: string, flag: string) => Value;

const text: Parser<string> = (value) => value;

function word<Word extends string>(words: readonly Word[]): Parser<Word> {
  return (value, flag) => {
    const found = words.find((candidate) => candidate === value.toLowerCase());
    if (!found) throw new UsageError(`${flag} must be ${words.join(" or ")}, not "${value}"`);
    return found;
  };
}

function integer(least: number): Parser<number> {
  return (value, flag) => {
    const number = /^\d[\d_,]*(?:e\d+)?$/.test(value) ? Number(value.replace(/[_,]/g, "")) : Number.NaN;
    if (Number.isSafeInteger(number) && number >= least) return number;
    throw new UsageError(
      `${flag} must be a whole number${least > 0 ? ` from ${least} up` : ""}, not "${value}"`,
    );
  };
}

const VALUE_FLAGS = {
  mode: word(MODES),
  queues: word(QUEUES),
  merge: word(MERGES),
  format: word(["mermaid", "svg", "dot"]),
  protocol: text,
  role: text,
  log: text,
  session: text,
  seed: integer(0),
  maxSteps: integer(0),
  bound: integer(1),
  maxStates: integer(1),
};

const SWITCHES = [
  "json",
  "ascii",
  "quiet",
  "laws",
  "check",
  "complete",
  "resume",
  "help",
  "version",
] as const;

export type Flags = {
  readonly [Name in keyof typeof VALUE_FLAGS]?: ReturnType<(typeof VALUE_FLAGS)[Name]>;
} & {
  readonly [Name in (typeof SWITCHES)[number]]: boolean;
};

function spelled(name: string): string {
  return `${name.length > 1 ? "--" : "-"}${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

interface Arguments {
  readonly words: readonly string[];
  readonly flags: Flags;
}

export async function parseArguments(argv: readonly string[]): Promise<Arguments> {
  // Loading meow is a tenth of the time to start, and the usual command line has no flag.
  const flags: Record<string, unknown> = Object.fromEntries(SWITCHES.map((name) => [name, false]));
  if (!argv.some((word) => word.startsWith("-"))) return { words: argv, flags: flags as Flags };
  const { default: meow } = await import("meow");
  const shortFlags: Record<string, string> = { help: "h", version: "v", quiet: "q" };
  const { input, flags: given } = meow({
    importMeta: import.meta,
    argv,
    // Given outright, so that start-up does not search the disk for a package.json.
    pkg: { name: "rmp-tui" },
    autoHelp: false,
    autoVersion: false,
    flags: Object.fromEntries([
      ...Object.keys(VALUE_FLAGS).map((name) => [name, { type: "string", isMultiple: true }]),
      ...SWITCHES.map((name) => [
        name,
        { type: "boolean", ...(shortFlags[name] && { shortFlag: shortFlags[name] }) },
      ]),
    ]),
  });
  const known = [...Object.keys(VALUE_FLAGS), ...SWITCHES];
  for (const [name, value] of Object.entries(given)) {
    if (!known.includes(name)) {
      const hint = didYouMean(spelled(name), known.map(spelled)) ?? "see rmp-tui --help";
      throw new UsageError(`there is no flag ${spelled(name)}; ${hint}`);
    }
    const last = Array.isArray(value) ? value.at(-1) : value;
    // meow drops a flag that has no value.
    if ((last ?? "") === "" && argv.some((word) => word.split("=")[0] === spelled(name)))
      throw new UsageError(`${spelled(name)} needs a value`);
    const parse = VALUE_FLAGS[name as keyof typeof VALUE_FLAGS] as Parser<unknown> | undefined;
    if (last !== undefined) flags[name] = parse ? parse(String(last), spelled(name)) : last;
  }
  return { words: input.map(String), flags: flags as Flags };
}
