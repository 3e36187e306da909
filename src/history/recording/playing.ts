import {
  type Configuration,
  exchangeStep,
  initSteps,
  type Mode,
  monitorOf,
  receiveStep,
  type Session,
  type Site,
  type Step,
  sendStep,
} from "../../engine/index.js";
import type { Timeline } from "../log/timeline.js";
import { advance } from "../moment.js";
import type { GlobalMove, LocalMove } from "./line.js";
import type { Finding, Recording } from "./recording.js";

const ACTS_PER_PAUSE = 4096;

/**
 * Adds the whole recording to a log that is at its start, and yields how many of its messages have been sent.
 * Returns the event of the wanted finding, which is its message's send, or with none the last event.
 */
export function* playRecording(
  timeline: Timeline,
  recording: Recording,
  mode: Mode,
  wanted: Finding | null,
): Generator<number, number> {
  const { acts, messages } = recording;
  const take = (step: Step): void => timeline.append(step, undefined, advance(timeline.moment, step));
  const { system } = timeline.moment.configuration;
  for (const init of initSteps(timeline.moment.configuration, system.requests[0] as Site)) take(init);
  const session = timeline.moment.configuration.sessions[0] as Session;
  const exchanges: GlobalMove[] = [];
  for (let [next] = session.request.protocol.start.exchanges; next; [next] = next.next.exchanges)
    exchanges.push(next as GlobalMove);
  let fault = wanted && !wanted.message ? timeline.event : undefined;
  const total = acts?.length ?? 2 * messages.length;
  for (let position = 0, pause = ACTS_PER_PAUSE; position < total; position++) {
    const act = acts?.[position] ?? position;
    const { configuration } = timeline.moment;
    const { pair, message } = exchanges[act >> 1] as GlobalMove;
    const [sender, receiver] = [session.sites[pair.from.index] as Site, session.sites[pair.to.index] as Site];
    if (act & 1) take(receiveStep(receiver.location, moveOf(configuration, receiver)));
    else {
      const isWhole = mode === "atomic" && sender !== receiver && (!acts || acts[position + 1] === act + 1);
      const move = moveOf(configuration, sender);
      take(
        isWhole ? exchangeStep(sender.location, receiver.location, move) : sendStep(sender.location, move),
      );
      if (isWhole) position++;
      if (message === wanted?.message) fault = timeline.event;
    }
    if (position < pause) continue;
    pause += ACTS_PER_PAUSE;
    yield position >> 1;
  }
  return fault ?? timeline.event;
}

function moveOf(configuration: Configuration, site: Site): LocalMove {
  return monitorOf(configuration, site).type as LocalMove;
}
