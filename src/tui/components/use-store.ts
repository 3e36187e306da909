import { useStdin } from "ink";
import { useLayoutEffect, useSyncExternalStore } from "react";
import { patienceFor, readKeys } from "../keys.js";
import type { Store } from "../store.js";

/** Gives the store the keys, and draws again when it changes. Keys that arrive together cost one frame. */
export function useStore(store: Store): void {
  useSyncExternalStore(store.subscribe, store.snapshot);
  const { stdin, setRawMode } = useStdin();
  useLayoutEffect(() => {
    let waiting = "";
    let timer: NodeJS.Timeout | undefined;
    const read = (input: string, isAll = false): void => {
      clearTimeout(timer);
      const { keys, rest } = readKeys(waiting + input, isAll);
      waiting = rest;
      if (rest !== "") timer = setTimeout(() => read("", true), patienceFor(rest));
      if (keys.length > 0) store.press(keys);
    };
    setRawMode(true);
    stdin.on("data", read);
    return () => {
      clearTimeout(timer);
      stdin.off("data", read);
      setRawMode(false);
    };
  }, [store, stdin, setRawMode]);
}
