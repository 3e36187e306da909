import fc from "fast-check";
import { printLocalState } from "../../../src/protocol/print.js";
import { loadText } from "../load.js";
import { VALUE_DECLARATIONS } from "./expressions.js";
import { ProcessWriter } from "./processes.js";
import { globalType, TYPE_DECLARATIONS } from "./protocols.js";
import { Tape } from "./tape.js";

export const STRUCTURES = ["sub-protocols", "optional role", "local types"] as const;

type Structure = (typeof STRUCTURES)[number];

const ROLES = ["A", "B", "C"];

/** Well-typed programs that use one of the structures. */
export function structuredPrograms(structure: Structure): fc.Arbitrary<string> {
  const numbers = fc.array(fc.noBias(fc.nat(55_439)), { minLength: 300, maxLength: 300 });
  return numbers.map((tape) => write(new Tape(tape), structure));
}

function globalTypes(tape: Tape, structure: Structure): string {
  const type = (size: number): string => globalType(tape, ROLES, size, false);
  switch (structure) {
    case "sub-protocols": {
      const piece = `X -> Y : { more(int): Y -> X : <bool>. do Piece(${tape.pick(["X, Y", "Y, X"])}), stop: end }`;
      const call = (): string => `do Piece(${tape.pick(["A, B", "B, A"])})`;
      return `global G = ${call()}. A -> B : <int>. ${call()}. ${type(2)}\nglobal Piece(X, Y) = ${piece}`;
    }
    case "optional role": {
      const rest = type(2);
      const errand = `B -> Z : <int>. Z -> B : <bool>`;
      return `global G(A, B, C, optional Z) = A -> B : { yes: ${errand}. ${rest}, no: ${rest} }`;
    }
    case "local types":
      return `global G = ${type(4)}`;
  }
}

function write(tape: Tape, structure: Structure): string {
  const prelude = TYPE_DECLARATIONS + VALUE_DECLARATIONS;
  const globals = globalTypes(tape, structure);
  const writer = new ProcessWriter(tape, { threads: false, races: false, faults: false });
  const isLocal = structure === "local types";
  const processes = loadText(prelude + globals).main.roles.map(({ name, start, index }) => {
    const type = isLocal ? printLocalState(start) : "G";
    return `process ${name}1 = ${index === 0 ? "request" : "accept"} k(x : ${type} @ ${name}).\n  ${writer.write(start)}`;
  });
  return [prelude, isLocal ? "" : globals, ...processes].join("\n");
}
