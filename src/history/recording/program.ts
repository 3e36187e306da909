// A recording needs no protocol to run: it is its own, and each role does what was recorded of it.
import { type Answer, type Configuration, initial, type Send, type System } from "../../engine/index.js";
import type { Module, ValueType } from "../../language/index.js";
import type { GlobalState, LocalState, Program, Protocol, Role } from "../../protocol/index.js";
import { escapeControls, type Span, truncate } from "../../support/index.js";
import { answerAt, GlobalMove, type Lane, LocalMove } from "./line.js";
import type { RecordedMessage } from "./message.js";
import type { Recording } from "./recording.js";

const LONGEST_ROLE = 60;
const RETURN: Answer = { op: "return" };

interface RecordedProgram extends Program {
  readonly recording: Recording;
}

/** What the run plays, if it is a recording that runs without a protocol. */
export function recordingOf({ program }: System): Recording | undefined {
  return (program as Partial<RecordedProgram>).recording;
}

export function recordedOf({ transition }: Pick<Send, "transition">): RecordedMessage | undefined {
  return transition instanceof LocalMove ? transition.message : undefined;
}

/** The state before anything of the recording has happened. */
export function recordedStart(recording: Recording): Configuration {
  const { messages, files } = recording;
  const source = { path: files[0] ?? "", text: "" };
  const cast = new Cast({ source, start: 0, end: 0 });
  const lanes = messages.map(({ from, to }) => cast.lane(from, to));
  const exchanges = new Array<GlobalMove>(messages.length);
  let start: GlobalState = { id: messages.length, exchanges: [], loop: null };
  for (let index = messages.length - 1; index >= 0; index--)
    start = exchanges[index] = new GlobalMove(
      messages[index] as RecordedMessage,
      lanes[index] as Lane,
      start,
    );
  const recordings = castRoles(recording, exchanges, cast);
  const { roles, pairs, span } = cast;
  const main: Protocol = { name: "Recording", span, roles, pairs, start, merge: "plain", rejection: null };
  const nothing = { imports: [], types: [], consts: [], funs: [], globals: [], processes: [] };
  const module: Module = { ...nothing, source, sources: [], importedGlobals: [], warnings: [] };
  const protocols = new Map([[main.name, main]]);
  const program: RecordedProgram = { module, protocols, main, merge: "plain", warnings: [], recording };
  return initial(program, { recordings });
}

/** Gives each role its line, and returns its answers. A receipt that is not known is in the line, and has no answer. */
function castRoles(
  { acts }: Recording,
  exchanges: readonly GlobalMove[],
  { roles }: Cast,
): Map<string, Answer[]> {
  const known = acts && new Set(acts);
  const unknown = known ? exchanges.map(({ id }) => 2 * id + 1).filter((act) => !known.has(act)) : [];
  const order = acts && [...acts, ...unknown];
  const total = 2 * exchanges.length;
  const answers = roles.map((): Answer[] => [RETURN]);
  // Backwards, so that each move is made with its successor.
  for (let position = total - 1; position >= 0; position--) {
    const act = order?.[position] ?? position;
    const exchange = exchanges[act >> 1] as GlobalMove;
    const role = (act & 1 ? exchange.pair.to : exchange.pair.from) as Player;
    const move = new LocalMove(role.start.id + 1, act & 1 ? "receive" : "send", exchange, role.start);
    role.start = move;
    if (position >= total - unknown.length) answers[role.index] = [];
    else answers[role.index]?.push(answerAt(move));
  }
  return new Map(roles.map(({ name, index }) => [name, answers[index]?.reverse() ?? []]));
}

type Player = Omit<Role, "start"> & { start: LocalState };

/** The roles and their pairs, in the order in which they appear. */
class Cast {
  readonly roles: Player[] = [];
  readonly pairs: Lane[] = [];
  private readonly players = new Map<string, { role: Player; lanes: Map<string, Lane> }>();
  private readonly names = new Set<string>();
  private readonly payloads: ValueType[][] = [];

  constructor(readonly span: Span) {}

  lane(from: string, to: string): Lane {
    const { role, lanes } = this.player(from);
    let lane = lanes.get(to);
    if (!lane) {
      const { span, anything } = this;
      lane = { index: this.pairs.length, from: role, to: this.player(to).role, span, anything };
      lanes.set(to, lane);
      this.pairs.push(lane);
    }
    return lane;
  }

  private player(recorded: string): { role: Player; lanes: Map<string, Lane> } {
    const known = this.players.get(recorded);
    if (known) return known;
    // A role's name is also its thread's, which commands must be able to spell.
    const stem =
      truncate(escapeControls(recorded.normalize()), LONGEST_ROLE).replace(/[\s.#/\\"'(),;*]/g, "_") || "_";
    let name = stem;
    for (let copy = 2; this.names.has(name); copy++) name = `${stem}_${copy}`;
    const start: LocalState = { id: 0, kind: "end", transitions: [], loop: null };
    const player = { role: { index: this.roles.length, name, optional: false, start }, lanes: new Map() };
    this.names.add(name);
    this.roles.push(player.role);
    this.players.set(recorded, player);
    return player;
  }

  private readonly anything = (count: number): readonly ValueType[] => {
    this.payloads[count] ??= Array.from({ length: count }, () => ({
      kind: "base",
      name: "any",
      span: this.span,
    }));
    return this.payloads[count];
  };
}
