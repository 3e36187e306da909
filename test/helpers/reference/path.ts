// Where messages lie in the global type, found by walking it from the start every time.
import type { Arm, Exchange, GlobalState } from "../../../src/protocol/protocol.js";
import type { Message, State } from "./state.js";

export const messagesOf = ({ history, pending }: State) => [...history, ...pending];

/** Up to the last message, or to a choice that is still open. An exchange that was overtaken has no message. */
function stopsOf(state: State, session: string): [Message | undefined, Exchange][] {
  const unplaced = messagesOf(state).filter((it) => it.session === session);
  const [request] = state.program.module.processes.filter(({ name }) => name === session);
  const stops: [Message | undefined, Exchange][] = [];
  const sendTime = ({ send }: Message) => state.actions.findIndex(({ id }) => id === send);
  unplaced.sort((a, b) => sendTime(a) - sendTime(b));
  for (let place = state.program.protocols.get(request.protocol.name).start; unplaced.length > 0; ) {
    const fits = (it: Message) => (exchange: Exchange) =>
      exchange.pair.index === it.queue && exchange.label === it.label;
    const heads = unplaced.filter((it) => unplaced.find(({ queue }) => queue === it.queue) === it);
    const message = heads.find((it) => place.exchanges.some(fits(it)));
    if (!message && place.exchanges.length !== 1) break;
    const exchange = message ? place.exchanges.find(fits(message)) : place.exchanges[0];
    if (message) unplaced.splice(unplaced.indexOf(message), 1);
    stops.push([message, exchange]);
    place = exchange.next;
  }
  return stops;
}

/** The session's messages in the order of the global type. */
export const pathOf = (state: State, session: string) => stopsOf(state, session).filter(([it]) => it);

/** Whether every message has its place, which this implementation needs. */
export function isPlaced(state: State): boolean {
  return messagesOf(state).every((message) => pathOf(state, message.session).some(([it]) => it === message));
}

const armsAround = (arm: Arm | null | undefined): Arm[] => (arm ? [arm, ...armsAround(arm.outer)] : []);

/** The message and those after it, but for the arms beside it in its own round. */
export function under(state: State, message: Message): Message[] {
  const stops = stopsOf(state, message.session);
  const [[, first], ...later] = stops.slice(stops.findIndex(([it]) => it === message));
  let open = armsAround(first.arm).map(({ fork, index }) => ({ fork, own: index, index }));
  const after = later.filter(([, exchange]) => {
    open = open.flatMap(({ fork, own, index }) =>
      armsAround(exchange.arm).flatMap((arm) =>
        arm.fork === fork && arm.index >= index ? { fork, own, index: arm.index } : [],
      ),
    );
    return open.every(({ own, index }) => own === index);
  });
  return [message, ...after.flatMap(([it]) => it ?? [])];
}

/** Whether the role has nothing more to do in the branch that the path's message with that index selects. */
export function isFinished(state: State, session: string, index: number, role: string): boolean {
  const stops = stopsOf(state, session);
  const [selection, { source, arm }] = pathOf(state, session)[index];
  const first = stops.findIndex(([it]) => it === selection);
  const loops = stops.slice(0, first).flatMap(([, it]) => (it.source.loop === null ? [] : it.source));
  const isInBranch = (place: GlobalState) =>
    ![source, ...loops].includes(place) && (!arm || armsAround(place.exchanges[0]?.arm).includes(arm));
  for (const [message, { pair, next }] of stops.slice(first)) {
    if ((pair.from.name === role && !message) || (pair.to.name === role && !message?.receipt)) return false;
    if (!isInBranch(next)) return true;
  }
  const ahead = new Set([stops.at(-1)[1].next]);
  for (const place of ahead)
    for (const { pair, next } of place.exchanges) {
      if (pair.from.name === role || pair.to.name === role) return false;
      if (isInBranch(next)) ahead.add(next);
    }
  return true;
}
