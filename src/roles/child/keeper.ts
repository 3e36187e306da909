// The entry point of the thread that starts programs and sees them end, which takes an event loop.
import { closeSync, writeSync } from "node:fs";
import { parentPort } from "node:worker_threads";
import { type Child, type Ending, startChild } from "../../support/child.door.js";
import { messageOf } from "../../support/index.js";
import { Cell, GONE, type Order, type Request, TICK_MILLISECONDS } from "./messages.js";

/** After this many ticks without a read, the keeper sleeps until it is asked to ring again. */
const IDLE_TICKS = 50;

function keep({ command, options, stdio, bell, port, cells }: Order): void {
  let isStopped = false;
  let timer: NodeJS.Timeout | undefined;
  let idle = 0;
  const ring = (): void => {
    try {
      if (bell && !isStopped) writeSync(bell.descriptor, bell.token);
    } catch {
      // The pipe is full, so no read blocks.
    }
  };
  const tick = (): void => {
    // In this order, a read that begins meanwhile either is seen here or sees that it must ask.
    if (++idle > IDLE_TICKS) Atomics.store(cells, Cell.ringing, 0);
    if (Atomics.load(cells, Cell.reading)) {
      idle = 0;
      ring();
    } else if (idle > IDLE_TICKS) clearInterval(timer);
  };
  const setPid = (pid: number): void => {
    Atomics.store(cells, Cell.pid, pid);
    Atomics.notify(cells, Cell.pid);
  };
  const end = (ending: Ending): void => {
    port.postMessage(ending);
    setPid(GONE);
    ring();
  };

  let child: Child | undefined;
  try {
    child = startChild(command, { ...options, stdio: [...stdio] });
    if (child.process.pid !== undefined) setPid(child.process.pid);
    void child.ended.then(end);
  } catch (thrown) {
    end({ kind: "unstarted", reason: messageOf(thrown) });
  }

  port.on("message", (request: Request) => {
    if (request.kind === "input") return void child?.process.stdin?.write(request.text);
    if (request.kind === "end") return void child?.process.stdin?.end();
    clearInterval(timer);
    if (request.kind === "ring") {
      idle = 0;
      timer = setInterval(tick, TICK_MILLISECONDS);
      return;
    }
    isStopped = true;
    child?.stop();
    for (const descriptor of [...stdio, bell?.descriptor])
      if (typeof descriptor === "number") closeSync(descriptor);
    port.close();
  });
}

parentPort?.on("message", keep);
