import type { Session } from "rmp-tui";

export default async function ping(s: Session): Promise<void> {
  await s.select("Q", "ping", await s.effect(() => 7));
  console.log((await s.branch<{ pong: [number] }>("Q")).values);
  await s.select("Q", "stop");
}
