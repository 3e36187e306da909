// The kinds of flag that a subcommand can declare.
import { UsageError } from "../support/index.js";

export interface Flag<Value = unknown> {
  readonly help: string;
  /** What stands for the value in the help, as in `--seed N`. A switch has none. */
  readonly operand?: string;
  /** What a shell offers for the value. */
  readonly completes?: "files" | readonly string[];
  readonly short?: string;
  /** A switch that is on until `--no-NAME` is given. */
  readonly isNegated?: boolean;
  readonly isRepeatable?: boolean;
  /** From the texts given for it, which may be none. A switch is given as "true" or "false". */
  read(texts: readonly string[], spelling: string): Value;
}

/** By name in camel case: `maxSteps` is `--max-steps`. */
export type FlagTable = Readonly<Record<string, Flag>>;

/** A table of which nothing is known has no values to read. */
export type ValuesOf<Table extends FlagTable> = {
  readonly [Name in keyof Table as string extends Name ? never : Name]: ReturnType<Table[Name]["read"]>;
};

export function spelled(name: string, flag?: Flag): string {
  const words = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return `${name.length > 1 ? "--" : "-"}${flag?.isNegated ? "no-" : ""}${words}`;
}

export function toggle(help: string, short?: string): Flag<boolean> {
  return { help, short, read: (texts) => texts.at(-1) === "true" };
}

/** Under the name `mouse`, this is `--no-mouse`. */
export function negated(help: string): Flag<boolean> {
  return { help, isNegated: true, read: (texts) => texts.at(-1) !== "false" };
}

/** A flag with a value of its own kind; `parse` throws a `UsageError` for a bad one. The last one given wins. */
export function parsed<Value>(
  operand: string,
  help: string,
  parse: (text: string, spelling: string) => Value,
): Flag<Value | undefined> {
  return {
    operand,
    help,
    read(texts, spelling) {
      const last = texts.at(-1);
      return last === undefined ? undefined : parse(last, spelling);
    },
  };
}

export function text(operand: string, help: string): Flag<string | undefined> {
  return parsed(operand, help, (value) => value);
}

export function file(operand: string, help: string): Flag<string | undefined> {
  return { ...text(operand, help), completes: "files" };
}

export function word<const Word extends string>(
  words: readonly Word[],
  help: string,
): Flag<Word | undefined> {
  const flag = parsed(words.join("|"), help, (value, spelling) => {
    const found = words.find((candidate) => candidate === value.toLowerCase());
    if (!found) throw new UsageError(`${spelling} must be ${words.join(" or ")}, not "${value}"`);
    return found;
  });
  return { ...flag, completes: words };
}

export function integer(least: number, help: string, operand = "N"): Flag<number | undefined> {
  return parsed(operand, help, (value, spelling) => {
    const number = /^\d[\d_,]*(?:e\d+)?$/.test(value) ? Number(value.replace(/[_,]/g, "")) : Number.NaN;
    if (Number.isSafeInteger(number) && number >= least) return number;
    throw new UsageError(
      `${spelling} must be a whole number${least > 0 ? ` from ${least} up` : ""}, not "${value}"`,
    );
  });
}

/** Keeps every value given, in order. */
export function repeatable<Value>(flag: Flag<Value | undefined>): Flag<readonly Value[]> {
  return {
    ...flag,
    isRepeatable: true,
    read: (texts, spelling) => texts.map((one) => flag.read([one], spelling) as Value),
  };
}
