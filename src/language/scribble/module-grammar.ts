import type { IRecognitionException, IToken } from "chevrotain";
import type { Source } from "../../support/index.js";
import type { Identifier } from "../terms.js";
import { ProtocolGrammar } from "./protocol-grammar.js";
import type { Vocabulary } from "./tokens.js";
import { type External, fullName, type Import, type ProtocolTree } from "./tree.js";

export interface ModuleContents {
  name: Identifier | null;
  readonly imports: Import[];
  readonly externals: External[];
  readonly protocols: ProtocolTree[];
}

/** The declarations of a file. */
export class ModuleGrammar extends ProtocolGrammar {
  constructor(vocabulary: Vocabulary) {
    super(vocabulary);
    this.performSelfAnalysis();
  }

  /** Adds the declarations in `tokens` to `contents`, up to the first syntax error. */
  parse(
    source: Source,
    tokens: IToken[],
    contents: ModuleContents,
    nestsSessions: boolean,
  ): IRecognitionException | undefined {
    this.source = source;
    this.nestsSessions = nestsSessions;
    this.input = tokens;
    this.declarations(contents);
    return this.errors[0];
  }

  private declarations = this.RULE("declarations", (contents: ModuleContents): void => {
    this.OPTION(() => {
      this.CONSUME(this.is.keyword.module);
      const name = this.SUBRULE(this.moduleName);
      this.CONSUME(this.is.semicolon);
      this.ACTION(() => {
        contents.name = name;
      });
    });
    const add = <Item>(list: () => Item[], item: Item): number => this.ACTION(() => list().push(item));
    this.MANY(() => {
      this.OR([
        { ALT: () => add(() => contents.imports, this.SUBRULE(this.import)) },
        { ALT: () => add(() => contents.imports, this.SUBRULE(this.memberImport)) },
        { ALT: () => add(() => contents.externals, this.SUBRULE(this.external)) },
        { ALT: () => add(() => contents.protocols, this.SUBRULE(this.protocol)) },
      ]);
    });
  });

  private moduleName = this.RULE("moduleName", (): Identifier => {
    const reference = this.SUBRULE(this.reference);
    return { name: fullName(reference), span: reference.span };
  });

  private import = this.RULE("import", (): Import => {
    this.CONSUME(this.is.keyword.import);
    const module = this.SUBRULE(this.moduleName);
    return { ...module, alias: this.SUBRULE(this.importEnding) };
  });

  private memberImport = this.RULE("memberImport", (): Import => {
    this.CONSUME(this.is.keyword.from);
    const module = this.SUBRULE(this.moduleName);
    this.CONSUME(this.is.keyword.import);
    const member = this.SUBRULE(this.identifier);
    return { ...module, member, alias: this.SUBRULE(this.importEnding) };
  });

  private importEnding = this.RULE("importEnding", (): Identifier | null => {
    const alias = this.OPTION(() => this.CONSUME(this.is.keyword.as) && this.SUBRULE(this.identifier));
    this.CONSUME(this.is.semicolon);
    return alias ?? null;
  });

  private external = this.RULE("external", (): External => {
    const kind = this.SUBRULE(this.kind);
    this.CONSUME(this.is.less);
    this.CONSUME(this.is.name);
    this.CONSUME(this.is.greater);
    const externalName = this.CONSUME(this.is.text).image.slice(1, -1);
    this.OPTION(() => {
      this.CONSUME(this.is.keyword.from);
      this.CONSUME2(this.is.text);
    });
    this.CONSUME(this.is.keyword.as);
    const name = this.SUBRULE(this.identifier);
    this.CONSUME(this.is.semicolon);
    return { ...name, kind, externalName };
  });
}
