// The program of a trial: a protocol, with a command that plays one role, or all the peers of the generated one.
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
import { tryAllPeers } from "./all-peers.js";
import { tryOneRole } from "./one-role.js";
import type { Trier } from "./trial.js";

/** The path of that program's text, which is in no file. A log of the trial holds it. */
const TRIAL_SOURCE = "(play).mpst";

interface Casting extends ProgramOptions {
  /** The role whose transitions are to be covered. */
  readonly as: string;
  /** The role that the command plays. Without it, or with `all`, it plays each peer of `as`. */
  readonly against?: string;
  readonly command: readonly string[];
}

export interface Cast {
  readonly program: Program;
  readonly role: Role;
  /** The roles that the command plays. */
  readonly opponents: readonly Role[];
  readonly trial: Trier;
}

export function castFor(path: string, casting: Casting): Cast {
  const loaded = loadProgram(path, casting);
  const { main } = loaded;
  const role = roleNamed(main, casting.as);
  const { against } = casting;
  const isAll = against === "all" && !main.roles.some(({ name }) => name === against);
  const opponents = against === undefined || isAll ? peersOf(main, role) : [roleNamed(main, against)];
  const [opponent] = opponents;
  if (!opponent) throw new UsageError(`${role.name} speaks with nobody, so there is nothing to play`);
  if (isAll || opponents.length > 1) {
    const command = shellLine(casting.command);
    return {
      program: loaded,
      role,
      opponents,
      trial: (...given) => tryAllPeers(loaded, role, command, ...given),
    };
  }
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
  const played = roleNamed(program.main, opponent.name);
  return {
    program,
    role: roleNamed(program.main, role.name),
    opponents: [played],
    trial: (...given) => tryOneRole(program, played, ...given),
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

function peersOf({ pairs }: Protocol, role: Role): Role[] {
  const peers = pairs.flatMap(({ from, to }) => (from === role ? [to] : to === role ? [from] : []));
  return [...new Set(peers)].filter((peer) => peer !== role);
}

function shellLine(words: readonly string[]): string {
  const quoted = (word: string): string =>
    process.platform === "win32" ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", `'\\''`)}'`;
  return words
    .map((word, at) => (/^[\w./:@+,-]+$/.test(word) && (at > 0 || word !== ".") ? word : quoted(word)))
    .join(" ");
}
