// Terms, and the notations that spell them: `.mpst`, Scribble and mpstk.
export {
  BUILT_INS,
  type BuiltIn,
  conjunctsOf,
  type Definition,
  definitionOf,
  freeVariables,
  isBuiltIn,
  isPath,
  operandsOf,
  renamed,
  subexpressionsOf,
  type Variable,
} from "./expressions.js";
export { gatheredBy } from "./gathered.js";
export { loadModule } from "./load.js";
export { parseExpression } from "./mpst/parse.js";
export { printExpression, printMarks, printMessageType, printProcess, printValueType } from "./mpst/print.js";
export { REPEAT } from "./mpst/slice-rules.js";
export { labelText } from "./mpst/words.js";
export { writtenName } from "./parts.js";
export { receivedNames } from "./received-names.js";
export { subtypesOf } from "./subterms.js";
export type {
  BaseType,
  BinaryOperator,
  Case,
  ConstDeclaration,
  Declarations,
  Expression,
  FunDeclaration,
  GlobalDeclaration,
  GlobalType,
  Identifier,
  LocalType,
  LoopVariable,
  MessageType,
  Module,
  Offer,
  Process,
  ProcessDeclaration,
  ReversalMarks,
  Selector,
  Sighting,
  SliceDeclaration,
  SliceFile,
  SliceRule,
  SubProtocol,
  ValueType,
} from "./terms.js";
