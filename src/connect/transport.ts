/** A two-way channel that keeps its frames in order. A frame is the JSON text of one message. */
export interface Transport {
  /** The role waits for the promise, which is how a slow peer holds it back. */
  send(frame: string): void | PromiseLike<void>;
  /** The next frame, or undefined once the other side has closed. It rejects if the channel broke. */
  receive(): Promise<string | undefined>;
  /** Waits until all that was sent has left. */
  flush?(): void | PromiseLike<void>;
  /** It may give a promise, which rejects if frames may have been lost. */
  close(): unknown;
}

/** Node's `MessagePort`, or a browser's. */
export interface PortLike {
  postMessage(frame: string): void;
  addEventListener(type: string, listener: (event: object) => void): void;
  start(): void;
  hasRef?(): boolean;
  ref?(): void;
  unref?(): void;
  close(): void;
}

/** A socket of the `ws` package, or the global `WebSocket`. */
export interface SocketLike {
  readonly readyState: number;
  readonly bufferedAmount?: number;
  send(frame: string): void;
  addEventListener(type: "open" | "message" | "error" | "close", listener: (event: object) => void): void;
  close(): void;
}
