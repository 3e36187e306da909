import { EDITOR_TRACE } from "./editor-trace.js";
import type { Format, ReadOptions } from "./format.js";
import { HOST_LOG } from "./host-log.js";
import { JAEGER } from "./jaeger.js";
import { mappedFormat } from "./mapped.js";
import { OTLP } from "./otlp.js";
import { RECORDS } from "./records.js";
import { TAP } from "./tap.js";
import { ZIPKIN } from "./zipkin.js";

const FORMATS: readonly Format[] = [RECORDS, TAP, OTLP, JAEGER, ZIPKIN, HOST_LOG, EDITOR_TRACE];

/** In the order in which they are asked. */
export function formatsFor({ mapping }: ReadOptions): readonly Format[] {
  return mapping ? [mappedFormat(mapping), ...FORMATS] : FORMATS;
}
