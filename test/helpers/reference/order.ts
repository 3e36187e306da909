import type { Message, State } from "./state.js";

/**
 * The order of a step that sends, receives or takes back a message: null for any other step, and undefined
 * where the message lies beyond a choice that is still open, or the type has arms or a choice of receiver.
 */
export function orderOf(before: State, after: State): string | null | undefined {
  const size = ({ history, pending }: State) => 2 * history.length + pending.length;
  if (size(before) === size(after)) return null;
  const forward = size(after) > size(before);
  const [fuller, emptier] = forward ? [after, before] : [before, after];
  const all = ({ history, pending }: State) => [...history, ...pending];
  const [own] = all(fuller).filter(
    (it) => !all(emptier).some((old) => old.send === it.send && old.receipt === it.receipt),
  );
  const unplaced = all(fuller).filter(({ session }) => session === own.session);
  const [request] = fuller.program.module.processes.filter(({ name }) => name === own.session);
  if (fuller.program.protocols.get(request.protocol.name).local) return null;
  const { start } = fuller.program.protocols.get(request.protocol.name);
  const places = new Set([start]);
  for (const { exchanges } of places) for (const { next } of exchanges) places.add(next);
  const isPlain = ({ exchanges }) => exchanges.every(({ arm, pair }) => !arm && pair === exchanges[0].pair);
  if (![...places].every(isPlain)) return undefined;
  const unfinished: Pick<Message, "from" | "to">[] = [];
  for (let place = fuller.program.protocols.get(request.protocol.name).start; unplaced.includes(own); ) {
    const [from, to] = [place.exchanges[0].pair.from.name, place.exchanges[0].pair.to.name];
    const message = unplaced.find((it) => it.from === from && it.to === to);
    if (!message && place.exchanges.length > 1) return undefined;
    if (message) unplaced.splice(unplaced.indexOf(message), 1);
    if (message !== own && !message?.receipt) unfinished.push({ from, to });
    place = place.exchanges.filter(({ label }) => !message || label === message.label)[0].next;
  }
  const inTheWay = forward ? unfinished : unplaced;
  if (inTheWay.length === 0) return "exact";
  return inTheWay.some(({ from, to }) => [own.from, own.to].some((role) => role === from || role === to))
    ? "async"
    : "swap";
}
