// The types of payloads.
import type { BaseType, ValueType } from "../../language/index.js";
import { unreachable } from "../../support/index.js";
import { capitalised, type Names, propertyName, stringLiteral } from "./names.js";

const BASES: Readonly<Record<BaseType, string>> = {
  int: "number",
  nat: "number",
  float: "number",
  bool: "boolean",
  string: "string",
  name: "{ name: string }",
  any: "unknown",
};

export class DataTypes {
  /** The name of each definition that has been mentioned. */
  private readonly aliases = new Map<ValueType, string>();

  constructor(private readonly names: Names) {}

  /** A list that `isSent` may be one that its sender cannot change. */
  print(type: ValueType, isSent = false): string {
    switch (type.kind) {
      case "base":
        return BASES[type.name];
      case "named":
        return type.definition ? this.alias(type.name, type.definition) : "unknown";
      case "literal":
        if (typeof type.value === "bigint") return `${type.value}n`;
        return typeof type.value === "string" ? stringLiteral(type.value) : String(type.value);
      case "record": {
        const fields = type.fields.map(
          (field) =>
            `${propertyName(field.name)}${field.optional ? "?" : ""}: ${this.print(field.type, isSent)}`,
        );
        return fields.length > 0
          ? `{ ${fields.join("; ")} }`
          : `Record<string, ${type.closed ? "never" : "unknown"}>`;
      }
      case "list": {
        const item = this.print(type.item, isSent);
        const needsBrackets = type.item.kind === "union" || item.startsWith("readonly ");
        return `${isSent ? "readonly " : ""}${needsBrackets ? `(${item})` : item}[]`;
      }
      case "union":
        return type.options.map((option) => this.print(option, isSent)).join(" | ");
      // Code and endpoints are not data, so no function can send them.
      case "proc":
      case "chan":
        return "never";
      default:
        return unreachable(type);
    }
  }

  /** Of every name that has been printed, and of those that they mention in turn. */
  declarations(): string[] {
    const lines: string[] = [];
    for (const [definition, name] of this.aliases)
      lines.push(`export type ${name} = ${this.print(definition)};`);
    return lines;
  }

  private alias(name: string, definition: ValueType): string {
    // The compiler would forget such a name at once, and Scribble's `String` would hide JavaScript's.
    if (definition.kind === "base") return BASES[definition.name];
    const alias = this.aliases.get(definition) ?? this.names.claim(capitalised(name));
    this.aliases.set(definition, alias);
    return alias;
  }
}
