import type { BaseType } from "./terms.js";

const SPELLINGS: Readonly<Partial<Record<BaseType, readonly string[]>>> = {
  int: ["int", "integer", "long", "short", "byte", "int32", "int64", "biginteger"],
  nat: ["nat"],
  float: ["float", "double", "real", "number", "float32", "float64"],
  bool: ["bool", "boolean"],
  string: ["string", "str"],
};

/** The base type that another language's name plainly stands for: `Str`, `double`, `java.lang.Integer`. */
export function baseTypeCalled(foreignName: string): BaseType | null {
  const spelling = foreignName.replace(/^(java\.lang|java\.math|scala|System)\./, "").toLowerCase();
  const found = Object.entries(SPELLINGS).find(([, spellings]) => spellings.includes(spelling));
  return found ? (found[0] as BaseType) : null;
}
