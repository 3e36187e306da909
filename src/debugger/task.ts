/** Work that pauses now and then, so that a screen can show progress and stop it between two events. */
export type Task<Result = void> = Generator<unknown, Result, void>;

/** A command cannot do what it was asked. The run is as it was, or as far as the command got. */
export class CommandError extends Error {
  override readonly name = "CommandError";
}

/** A file that a save may not replace. As the value of a flag, it is bad usage. */
export class RefusedTarget extends CommandError {}
