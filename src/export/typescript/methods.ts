// The methods of one state. None is overloaded, since the compiler words those errors badly.
import { printMessageType } from "../../language/index.js";
import type { Transition } from "../../protocol/index.js";
import { unreachable } from "../../support/index.js";
import type { DataTypes } from "./data.js";
import { comment, isParameterName, propertyName, stringLiteral } from "./names.js";
import type { Move, NamedState } from "./states.js";

export const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

const peerOf = ({ transition }: Move): string => transition.peer.name;
const labelOf = ({ transition }: Move): string => transition.label ?? "";
const oneOf = (texts: Iterable<string>): string => Array.from(texts, stringLiteral).join(" | ");

function byPeer(moves: readonly Move[]): Map<string, Move[]> {
  const groups = new Map<string, Move[]>();
  for (const move of moves) groups.get(peerOf(move))?.push(move) ?? groups.set(peerOf(move), [move]);
  return groups;
}

/** A guard is checked at run time, so the editor can only show it. */
function guardNotes(moves: readonly Move[]): string[] {
  const guarded = moves
    .filter(({ transition }) => transition.guard)
    .map(({ transition }) => printMessageType(transition));
  return guarded.length > 0 ? [comment(`Checked at run time: ${guarded.join("; ")}`)] : [];
}

export class Methods {
  constructor(
    private readonly data: DataTypes,
    private readonly armEnd: string | undefined,
  ) {}

  of(state: NamedState): string[] {
    switch (state.kind) {
      case "end":
        return [];
      case "fork": {
        const arms = state.arms.map((arm, at) => `arm${at + 1}: (start: ${arm}) => Promise<${this.armEnd}>,`);
        return ["par(", ...indented(arms), `): Promise<${state.next}>;`];
      }
      case "send": {
        const labelled = state.moves.filter(({ transition }) => transition.label !== null);
        const unlabelled = state.moves.filter(({ transition }) => transition.label === null);
        return [...this.sending("select", labelled), ...this.sending("send", unlabelled)];
      }
      case "receive":
        return [...guardNotes(state.moves), ...this.receiving(state.moves)];
      default:
        return unreachable(state);
    }
  }

  private sending(method: "send" | "select", moves: readonly Move[]): string[] {
    const [first] = moves;
    if (!first) return [];
    if (moves.length === 1) {
      const parameters = [...this.address(first), ...this.parameters(first.transition, true)];
      return [...guardNotes(moves), `${method}(${parameters.join(", ")}): Promise<${first.next}>;`];
    }
    const groups = byPeer(moves);
    const hasPeers = groups.size > 1;
    const hasLabels = method === "select";
    /** An object type that is looked up by the peer, by the label, or by both. */
    const table = (entry: (move: Move) => string): string => {
      const row = (own: readonly Move[]): string =>
        hasLabels
          ? `{ ${own.map((move) => `${propertyName(labelOf(move))}: ${entry(move)}`).join("; ")} }`
          : entry(own[0] as Move);
      if (!hasPeers) return row(moves);
      return `{ ${Array.from(groups, ([peer, own]) => `${propertyName(peer)}: ${row(own)}`).join("; ")} }[Peer]`;
    };
    const lookUp = (entry: (move: Move) => string): string =>
      !hasLabels ? table(entry) : hasPeers ? `At<${table(entry)}, Label>` : `${table(entry)}[Label]`;
    const labels = hasPeers
      ? `{ ${Array.from(groups, ([peer, own]) => `${propertyName(peer)}: ${oneOf(own.map(labelOf))}`).join("; ")} }[Peer]`
      : oneOf(moves.map(labelOf));
    const variables = [
      ...(hasPeers ? [`Peer extends ${oneOf(groups.keys())}`] : []),
      ...(hasLabels ? [`Label extends ${labels}`] : []),
    ];
    const values = lookUp(({ transition }) => `[${this.parameters(transition, true).join(", ")}]`);
    return [
      ...guardNotes(moves),
      `${method}<${variables.join(", ")}>(`,
      `  peer: ${hasPeers ? "Peer" : stringLiteral(peerOf(first))},`,
      ...(hasLabels ? ["  label: Label,"] : []),
      `  ...values: ${hasPeers && hasLabels ? `Extract<${values}, unknown[]>` : values}`,
      `): Promise<${lookUp(({ next }) => next)}>;`,
    ];
  }

  private receiving(moves: readonly Move[]): string[] {
    const [first] = moves as [Move];
    if (moves.length === 1) {
      const results = [`next: ${first.next}`, ...this.parameters(first.transition, false)];
      return [`receive(${this.address(first).join(", ")}): Promise<[${results.join(", ")}]>;`];
    }
    const results = new Map(moves.map((move, at) => [move, `R${at + 1}`]));
    const handler = (move: Move): string => {
      const parameters = [`next: ${move.next}`, ...this.parameters(move.transition, false)];
      return `${propertyName(labelOf(move))}: (${parameters.join(", ")}) => ${results.get(move)};`;
    };
    const groups = byPeer(moves);
    const variables = [...results.values()];
    const [opening, handlers] =
      groups.size === 1
        ? [`branch<${variables.join(", ")}>(peer: ${stringLiteral(peerOf(first))}, `, moves.map(handler)]
        : [
            `receiveAny<${variables.join(", ")}>(`,
            [...groups].flatMap(([peer, own]) => [
              `${propertyName(peer)}: {`,
              ...indented(own.map(handler)),
              "};",
            ]),
          ];
    return [
      `${opening}handlers: {`,
      ...indented(handlers),
      `}): Promise<Awaited<${variables.join(" | ")}>>;`,
    ];
  }

  private address({ transition: { peer, label } }: Move): string[] {
    return [
      `peer: ${stringLiteral(peer.name)}`,
      ...(label === null ? [] : [`label: ${stringLiteral(label)}`]),
    ];
  }

  private parameters({ payload, names }: Transition, isSent: boolean): string[] {
    return payload.map((type, at) => {
      const given = names?.[at]?.name ?? "";
      const isFit = isParameterName(given) && !/^value\d*$/.test(given);
      return `${isFit ? given : `value${payload.length > 1 ? at + 1 : ""}`}: ${this.data.print(type, isSent)}`;
    });
  }
}
