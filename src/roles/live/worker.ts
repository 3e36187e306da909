// The entry point of the thread that runs one live role.
import { workerData } from "node:worker_threads";
import { stackAbove } from "../../support/index.js";
import { MARK } from "../loader/messages.js";
import { type Execution, running } from "./execution.js";
import { InArms } from "./in-arms.js";
import { InTurn } from "./in-turn.js";
import { type Request, unpack, type WorkerSetup } from "./messages.js";
import { RoleModule } from "./module.js";
import { captureOutput } from "./output.js";
import { Reporter } from "./reporter.js";

const setup: WorkerSetup = workerData;
const reporter = new Reporter(setup);
const roleModule = new RoleModule(setup, reporter);
Object.defineProperty(globalThis, MARK, { value: (site: number) => roleModule.passed(site) });
let newest: Execution | undefined;

/** Timers of an execution that was rewound may still fire, and must not be taken for the newest one's. */
function culprit(): Execution | undefined {
  return running.getStore()?.execution ?? newest;
}

const flushOutput = captureOutput((line) => {
  if (culprit()?.isLive) reporter.output(line);
});
reporter.beforeAnswer = flushOutput;

process.on("uncaughtException", (thrown) => culprit()?.threw("uncaught exception:", thrown));
process.on("unhandledRejection", (thrown) => culprit()?.threw("unhandled rejection:", thrown));
process.exit = function exit(code): never {
  const message = `the role called process.exit(${code ?? ""})`;
  culprit()?.fail(message, roleModule.placeIn(stackAbove(exit, 10)));
  throw new Error(message);
};

setup.port.on("message", (packed: string) => {
  const request = unpack<Request>(packed);
  if (request.kind === "resume") return newest?.resume(request.received, request.effects);
  newest?.abandon();
  newest = new (request.hasArms ? InArms : InTurn)(roleModule, reporter, request.past, request.effects);
  void newest.start();
});
reporter.prepared();
