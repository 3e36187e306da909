import type { Place } from "./messages.js";

/** A promise that knows whether anyone waited for it. `await` calls `then` on any subclass. */
class WatchedPromise<Value> extends Promise<Value> {
  awaited = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  // biome-ignore lint/suspicious/noThenProperty: it is a promise, and seeing this call is its purpose
  override then<Fulfilled = Value, Rejected = never>(
    onFulfilled?: ((value: Value) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.awaited = true;
    return super.then(onFulfilled, onRejected);
  }
}

/** A call of the role on its session, until the role has its result. */
export class Call {
  resolve: (value: unknown) => void = () => {};
  reject: (reason: unknown) => void = () => {};
  finished = false;
  readonly promise: WatchedPromise<unknown> = new WatchedPromise((resolve, reject) => {
    this.resolve = (value) => {
      this.finished = true;
      resolve(value);
    };
    this.reject = (reason) => {
      this.finished = true;
      reject(reason);
    };
  });

  constructor(
    readonly method: string,
    readonly place: Place,
  ) {}

  get isOpen(): boolean {
    return !this.finished || !this.promise.awaited;
  }
}
