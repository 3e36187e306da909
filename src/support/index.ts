// What is not our own subject: text, files, decoding, diagnostics, the heap and persistent structures.
export { toAscii } from "./ascii.js";
export { builtFile, builtInPath, bundledFolder, onDisk } from "./bundled.js";
export { jumpAfter, type Link, linkAt } from "./chain.js";
export {
  excerpt,
  flawInData,
  isObject,
  isRecord,
  messageOf,
  sameJsonValues,
  showData,
  showMessage,
} from "./data.js";
export { Decoder } from "./decode.js";
export { type Diagnostic, error, InputError, isError, UsageError, warning } from "./diagnostics.js";
export { isFile, isSameFile, isUnchanged, readStart, replaceFile, replacingFile } from "./files.js";
export {
  exactly,
  isWhole,
  type Json,
  MAX_DIGITS,
  parseJson,
  sameJson,
  stringifyJson,
  tryJson,
  wholeNumber,
  writeJson,
} from "./json.js";
export {
  MAX_ERRORS,
  MAX_EXPRESSION_DEPTH,
  MAX_OPEN_PHRASES,
  MAX_TYPE_DEPTH,
  tokenLimit,
  tooManyTokens,
} from "./limits.js";
export { LineDecoder } from "./lines.js";
export { describeHeap, hasRoomToWrite, heapRoom, isShortOfMemory, MORE_MEMORY } from "./memory.js";
export { Queue } from "./queue.js";
export { decodeSource, readSource, unreadable } from "./read.js";
export { Recent } from "./recent.js";
export { finish, type Recursion, recurse } from "./recursion.js";
export { diagnosticJson, formatDiagnostic } from "./report.js";
export {
  lineCount,
  lineOf,
  lineSpan,
  placeOf,
  type Source,
  type SourceReader,
  type Span,
  textOf,
} from "./source.js";
export { type StackEntry, stackAbove, stackEntries } from "./stack.js";
export { didYouMean } from "./suggest.js";
export { count, escapeControls, grouped, interned, quote, table, truncate } from "./text.js";
export { unreachable } from "./unreachable.js";
export { EMPTY, get, set, type Vector } from "./vector.js";
