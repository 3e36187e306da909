// The program of a trial: a protocol, with one role given to a command and the others generated.
import { basename, relative, resolve, sep } from "node:path";
import {
  describeUnknownRole,
  loadProgram,
  type Program,
  type ProgramOptions,
  type Protocol,
  type Role,
} from "../../protocol/index.js";
import { quote, readSource, type Source, type SourceReader, UsageError } from "../../support/index.js";

/** The path of that program's text, which is in no file. A log of the trial holds it. */
const TRIAL_SOURCE = "(play).mpst";

export interface Casting extends ProgramOptions {
  /** The role whose transitions are to be covered. */
  readonly as: string;
  /** The role that the command plays. It may be left out if `as` has one peer. */
  readonly against?: string;
  readonly command: readonly string[];
}

export interface Cast {
  readonly program: Program;
  readonly role: Role;
  readonly opponent: Role;
}

export function castFor(path: string, casting: Casting): Cast {
  const { main } = loadProgram(path, casting);
  const role = roleNamed(main, casting.as);
  const opponent = casting.against === undefined ? onlyPeer(main, role) : roleNamed(main, casting.against);
  if (opponent === role) throw new UsageError(`--as and --against both name ${role.name}`);
  const file = relative(".", resolve(path)).replaceAll(sep, "/");
  const text = [
    `import ${quote(`./${file}`)}`,
    `process ${opponent.name} = accept play(${main.name} @ ${opponent.name}) exec ${quote(shellLine(casting.command))}`,
    "",
  ].join("\n");
  const program = loadProgram(TRIAL_SOURCE, {
    merge: casting.merge,
    read: readerWith({ path: TRIAL_SOURCE, text }),
  });
  return {
    program,
    role: roleNamed(program.main, role.name),
    opponent: roleNamed(program.main, opponent.name),
  };
}

/** Reads files; but if the source is a trial's program, that is as it is given. */
export function readerWith(source: Source): SourceReader {
  return (path) => (path === source.path && basename(path) === TRIAL_SOURCE ? source : readSource(path));
}

function roleNamed(protocol: Protocol, name: string): Role {
  const { roles } = protocol;
  const role =
    roles.find((one) => one.name === name.normalize()) ??
    roles.find((one) => one.name.toLowerCase() === name.toLowerCase());
  if (!role) throw new UsageError(describeUnknownRole(protocol, name));
  return role;
}

function onlyPeer({ pairs }: Protocol, role: Role): Role {
  const peers = new Set(pairs.flatMap(({ from, to }) => (from === role ? [to] : to === role ? [from] : [])));
  const [peer, other] = peers;
  if (peer && !other) return peer;
  const names = [...peers].map(({ name }) => name).join(" and ") || "nobody";
  throw new UsageError(
    `${role.name} speaks with ${names}; say which role the program plays, with --against ROLE`,
  );
}

function shellLine(words: readonly string[]): string {
  const quoted = (word: string): string =>
    process.platform === "win32" ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", `'\\''`)}'`;
  return words
    .map((word, at) => (/^[\w./:@+,-]+$/.test(word) && (at > 0 || word !== ".") ? word : quoted(word)))
    .join(" ");
}
