// Z3 in a thread of its own: it starts asynchronously, and a question that takes too long can only be killed.
import { createRequire } from "node:module";
import { workerData } from "node:worker_threads";
import type { Reply, Setup } from "./z3.js";

const { port, replies } = workerData as Setup;

function reply(message: Reply): void {
  port.postMessage(message);
  Atomics.add(replies, 0, 1);
  Atomics.notify(replies, 0);
}

try {
  const { init } = createRequire(import.meta.url)("z3-solver") as typeof import("z3-solver");
  const { Z3, em } = await init();
  const context = Z3.mk_context(Z3.mk_config());
  port.on("message", (script: string) => {
    // The package's own wrapper starts a further thread for each call, and copies the text to a small stack.
    const bytes = Buffer.from(`${script}\0`);
    const pointer = em._malloc(bytes.length);
    try {
      em.HEAPU8.set(bytes, pointer);
      reply({ text: em.ccall("Z3_eval_smtlib2_string", "string", ["number", "number"], [context, pointer]) });
      em._free(pointer);
    } catch (cause) {
      reply({ failure: String(cause) });
    }
  });
  reply({ text: "" });
} catch (cause) {
  reply({ failure: String(cause).split("\n")[0] ?? "" });
}
