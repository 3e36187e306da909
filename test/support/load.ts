import { loadProgram, type Program } from "../../src/types/program.js";

export function loadText(text: string): Program {
  return loadProgram("test.mpst", { read: (path) => ({ path, text }) });
}
