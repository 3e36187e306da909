// Terms, and the notations that spell them: `.mpst`, Scribble and mpstk.
export { loadModule } from "./load.js";
export { parseExpression } from "./mpst/parse.js";
export { printExpression, printMessageType, printProcess, printValueType } from "./mpst/print.js";
export { subtypesOf } from "./subterms.js";
export type {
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
  MessageType,
  Module,
  Offer,
  Process,
  ProcessDeclaration,
  Selector,
  Sighting,
  SliceDeclaration,
  SliceFile,
  SliceRule,
  ValueType,
} from "./terms.js";
