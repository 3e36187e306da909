import { loadProgram, type Program } from "../../src/protocol/program.js";

export function loadText(text: string): Program {
  return loadProgram("test.mpst", { read: (path) => ({ path, text }) });
}
