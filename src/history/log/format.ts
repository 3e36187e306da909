// The saved log: JSON Lines, a header and then one record a line.
import * as z from "zod/mini";
import { type Answer, MODES, type Mode, QUEUES, type Queues } from "../../engine/index.js";
import { MERGES } from "../../protocol/index.js";
import { DISCIPLINES, type Discipline } from "../../reversal/index.js";
import type { Json } from "../../support/index.js";
import { recordingSchemas } from "./recording-lines.js";
import type { Timeline } from "./timeline.js";

export const FORMAT = "rmp-tui-log";
/** The newest; `versions.ts` says when it is written. */
export const VERSION = 2;

export interface Settings {
  mode: Mode;
  queues: Queues;
  seed: number;
  discipline: Discipline;
}

export const DEFAULT_SETTINGS: Readonly<Settings> = {
  mode: "atomic",
  queues: "single",
  seed: 0,
  discipline: "causal",
};

/** All that a log holds. */
export interface SavedRun {
  readonly timeline: Timeline;
  readonly settings: Settings;
  /** As typed after `break`. */
  readonly breakpoints: readonly string[];
}

/** Built on demand, since most runs never open a log. */
export function schemas() {
  const count = z.int().check(z.nonnegative());
  // What was parsed is JSON already, and a schema would recurse as deep as the value.
  const json = z.custom<Json>((value) => value !== undefined);
  const values = z.optional(z.array(json));
  const name = { call: z.optional(z.string()), code: z.optional(z.string()) };
  const effect = z.union([
    z.strictObject({ returned: json, ...name }),
    z.strictObject({ threw: z.string(), ...name }),
    z.strictObject(name),
  ]);
  const common = {
    at: z.optional(z.string()),
    text: z.optional(z.string()),
    output: z.optional(z.array(z.string())),
    effects: z.optional(z.array(effect)),
  };
  const label = z.nullable(z.string());
  const answer: z.ZodMiniType<Answer> = z.discriminatedUnion("op", [
    z.looseObject({ ...common, op: z.literal("send"), peer: z.string(), label, values }),
    z.looseObject({
      ...common,
      op: z.literal("receive"),
      peer: z.string(),
      labelled: z.optional(z.boolean()),
      label: z.optional(label),
      values,
    }),
    z.looseObject({
      ...common,
      op: z.literal("await"),
      waits: z.array(
        z.object({
          peer: z.optional(z.string()),
          labelled: z.optional(z.boolean()),
          labels: z.optional(z.array(z.string())),
        }),
      ),
    }),
    z.looseObject({ ...common, op: z.enum(["return", "silent"]) }),
    z.looseObject({ ...common, op: z.literal("fail"), message: z.string() }),
  ]);
  const named = <Schema extends z.ZodMiniType>(schema: Schema) => z.array(z.tuple([z.string(), schema]));
  const position = { branch: count, event: count };
  return {
    header: z.object({
      merge: z.enum(MERGES),
      protocol: z.string(),
      folder: z.optional(z.string()),
      sources: z.array(z.object({ path: z.string(), text: z.string() })).check(z.minLength(1)),
      recordings: z.optional(named(z.array(answer))),
    }),
    record: z.discriminatedUnion("type", [
      z.object({
        type: z.literal("settings"),
        mode: z.enum(MODES),
        queues: z.enum(QUEUES),
        seed: z.int(),
        discipline: z.optional(z.enum(DISCIPLINES)),
        breakpoints: z.array(z.string()),
      }),
      z.object({
        type: z.literal("event"),
        step: z.string(),
        values: z.optional(z.string()),
        answers: z.optional(named(answer)),
      }),
      z.object({ type: z.literal("fork"), ...position }),
      z.object({
        type: z.literal("play"),
        ...position,
        change: z.string(),
        recording: recordingSchemas().header.shape.recording,
      }),
      z.object({ type: z.literal("mark"), name: z.string().check(z.regex(/^\S+$/)), ...position }),
      z.object({ type: z.literal("cursor"), ...position, checksum: z.string() }),
    ]),
  };
}

export type LogHeader = z.infer<ReturnType<typeof schemas>["header"]>;
export type LogRecord = z.infer<ReturnType<typeof schemas>["record"]>;
