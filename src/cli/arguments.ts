// From the words of a command line to a subcommand, its operands and its flags.
import { existsSync, statSync } from "node:fs";
import { didYouMean, UsageError } from "../support/index.js";
import { type FlagTable, spelled } from "./flags.js";
import type { Invocation } from "./invocation.js";
import { DEBUGGER, SUBCOMMANDS, type Subcommand, USAGES } from "./subcommands.js";
import { SHARED, UNIVERSAL } from "./usage/shared.js";

/** Flags may stand before the subcommand, so a name takes a value in all of them or in none. */
const ALL_FLAGS: FlagTable = Object.assign({}, ...USAGES.map(({ flags }) => flags), SHARED);

/** These names were never a file's. Any other subcommand gives way to a file of its name. */
const RESERVED = ["check", "project", "run", "replay", "explore", "trace", "export"];

/** The texts given for each flag. */
type Given = ReadonlyMap<string, readonly string[]>;

export interface Arguments extends Omit<Invocation, "output"> {
  readonly subcommand: Subcommand;
  readonly warnings: readonly string[];
}

export async function parseArguments(argv: readonly string[]): Promise<Arguments> {
  const cut = argv.includes("--") ? argv.indexOf("--") : argv.length;
  const { words, given } = await separate(argv.slice(0, cut));
  const tail = argv.slice(cut + 1);
  const takesCommand = named(words[0])?.takesCommand;
  const operands = takesCommand ? words : [...words, ...tail];
  const command = takesCommand ? tail : [];
  if (operands[0] === "help" && !existsSync("help"))
    return parseArguments([...operands.slice(1, 2), "--help"]);

  const subcommand = chosen(operands, command, given);
  const taken: FlagTable = { ...UNIVERSAL, ...subcommand.flags };
  const values = Object.entries<FlagTable[string]>({ ...SHARED, ...taken }).map(([name, flag]) => [
    name,
    flag.read((name in taken && given.get(name)) || [], spelled(name)),
  ]);
  return {
    subcommand,
    files: subcommand === DEBUGGER ? operands : operands.slice(1),
    command,
    flags: Object.fromEntries(values),
    warnings: [...given.keys()].filter((name) => !(name in taken)).map((name) => unused(name, subcommand)),
  };
}

function named(word: string | undefined): Subcommand | undefined {
  return SUBCOMMANDS.find(({ name }) => name === word);
}

function chosen(
  [first = "", ...rest]: readonly string[],
  command: readonly string[],
  given: Given,
): Subcommand {
  const subcommand = named(first);
  if (!subcommand) {
    if (rest.length === 0 || existsSync(first) || first.includes(".") || given.has("help")) return DEBUGGER;
    const names = SUBCOMMANDS.map(({ name }) => name);
    throw new UsageError(
      `there is no command "${first}"; ${didYouMean(first, names) ?? "see rmp-tui --help"}`,
    );
  }
  const isItsOwn = (flag: string): boolean =>
    flag === "help" || (flag in subcommand.flags && !(flag in DEBUGGER.flags));
  const isMeant =
    RESERVED.includes(first) || rest.length + command.length > 0 || [...given.keys()].some(isItsOwn);
  return isMeant || !existsSync(first) || statSync(first).isDirectory() ? subcommand : DEBUGGER;
}

function unused(flag: string, { name }: Subcommand): string {
  const users = USAGES.filter(({ flags }) => flag in flags).map((usage) => usage.name || "the debugger");
  return `${name || "the debugger"} does not use ${spelled(flag, ALL_FLAGS[flag])}; it is for ${users.join(", ")}`;
}

async function separate(argv: readonly string[]): Promise<{ words: readonly string[]; given: Given }> {
  const given = new Map<string, readonly string[]>();
  // Loading meow is a tenth of the time to start, and the usual command line has no flag.
  if (!argv.some((word) => word.startsWith("-"))) return { words: argv, given };
  const { default: meow } = await import("meow");
  const { input, flags } = meow({
    importMeta: import.meta,
    argv,
    // Given outright, so that start-up does not search the disk for a package.json.
    pkg: { name: "rmp-tui" },
    autoHelp: false,
    autoVersion: false,
    booleanDefault: undefined,
    flags: Object.fromEntries(
      Object.entries(ALL_FLAGS).map(([name, { operand, short }]) => [
        name,
        {
          ...(operand ? { type: "string", isMultiple: true } : { type: "boolean" }),
          ...(short && { shortFlag: short }),
        } as const,
      ]),
    ),
  });
  for (const [name, value] of Object.entries(flags)) {
    if (!Object.hasOwn(ALL_FLAGS, name)) {
      const known = Object.entries(ALL_FLAGS).map(([other, flag]) => spelled(other, flag));
      throw new UsageError(
        `there is no flag ${spelled(name)}; ${didYouMean(spelled(name), known) ?? "see rmp-tui --help"}`,
      );
    }
    const texts = [value ?? []].flat().map(String);
    // meow drops a flag that has no value.
    if ((texts.at(-1) ?? "") === "" && argv.some((word) => word.split("=")[0] === spelled(name)))
      throw new UsageError(`${spelled(name)} needs a value`);
    if (texts.length > 0) given.set(name, texts);
  }
  return { words: input.map(String), given };
}
