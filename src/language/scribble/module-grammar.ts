import type { IRecognitionException, IToken } from "chevrotain";
import type { Source } from "../../support/index.js";
import type { Identifier } from "../terms.js";
import { StatementGrammar } from "./statement-grammar.js";
import type { Vocabulary } from "./tokens.js";
import { type External, fullName, type Import, type Parameter, type ProtocolTree } from "./tree.js";

export interface ModuleContents {
  name: Identifier | null;
  readonly imports: Import[];
  readonly externals: External[];
  readonly protocols: ProtocolTree[];
}

/** The declarations of a file. */
export class ModuleGrammar extends StatementGrammar {
  constructor(vocabulary: Vocabulary) {
    super(vocabulary);
    this.performSelfAnalysis();
  }

  /** Adds the declarations in `tokens` to `contents`, up to the first syntax error. */
  parse(source: Source, tokens: IToken[], contents: ModuleContents): IRecognitionException | undefined {
    this.source = source;
    this.input = tokens;
    this.declarations(contents);
    return this.errors[0];
  }

  protected innerProtocol(): void {
    this.SUBRULE(this.protocol, { ARGS: [true] });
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
      this.unsupported = [];
      this.OR([
        { ALT: () => add(() => contents.imports, this.SUBRULE(this.import)) },
        { ALT: () => add(() => contents.externals, this.SUBRULE(this.external)) },
        { ALT: () => add(() => contents.protocols, this.SUBRULE(this.protocol, { ARGS: [false] })) },
        { ALT: () => add(() => contents.protocols, this.SUBRULE(this.localProtocol)) },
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
    const alias = this.OPTION(() => {
      this.CONSUME(this.is.keyword.as);
      return this.SUBRULE(this.identifier);
    });
    this.CONSUME(this.is.semicolon);
    return { ...module, alias: alias ?? null };
  });

  private kind = this.RULE("kind", (): Parameter["kind"] => {
    const { type, data, sig } = this.is.keyword;
    const word = this.OR([type, data, sig].map((keyword) => ({ ALT: () => this.CONSUME(keyword) })));
    return word.tokenType === sig ? "sig" : "data";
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

  private parameters = this.RULE("parameters", (): Parameter[] => {
    const parameters: Parameter[] = [];
    this.CONSUME(this.is.less);
    this.MANY_SEP({
      SEP: this.is.comma,
      DEF: () => parameters.push({ kind: this.SUBRULE(this.kind), ...this.SUBRULE(this.identifier) }),
    });
    this.CONSUME(this.is.greater);
    return parameters;
  });

  private roles = this.RULE("roles", (): Identifier[] => {
    const roles: Identifier[] = [];
    this.AT_LEAST_ONE_SEP({
      SEP: this.is.comma,
      DEF: () => {
        this.CONSUME(this.is.keyword.role);
        roles.push(this.SUBRULE(this.identifier));
      },
    });
    return roles;
  });

  private protocol = this.RULE("protocol", (inner: boolean): ProtocolTree => {
    const { keyword } = this.is;
    const first = this.peek();
    let aux = false;
    let nested = inner;
    this.MANY(() => {
      const modifiers = [keyword.aux, keyword.explicit, keyword.nested, keyword.global];
      const modifier = this.OR(modifiers.map((word) => ({ ALT: () => this.CONSUME(word) })));
      aux ||= modifier.tokenType === keyword.aux;
      nested ||= modifier.tokenType === keyword.nested;
      if (modifier.tokenType === keyword.explicit)
        this.refuse('explicit connections ("explicit") are', modifier);
    });
    this.CONSUME(keyword.protocol);
    if (nested) this.refuse("nested protocols are", first);
    const name = this.SUBRULE(this.identifier);
    const parameters = this.OPTION(() => this.SUBRULE(this.parameters)) ?? [];
    this.CONSUME(this.is.open);
    const roles = this.SUBRULE(this.roles);
    this.OPTION2(() => {
      this.CONSUME(this.is.semicolon);
      this.refuse('nested protocols ("new" roles) are', this.CONSUME(keyword.new));
      this.SUBRULE2(this.roles);
    });
    this.CONSUME(this.is.close);
    this.OPTION3(() => this.refuse("refinements are", this.CONSUME(this.is.loopState)));
    this.OPTION4(() => this.CONSUME(this.is.annotation));
    const body = this.SUBRULE(this.block);
    return { ...name, aux: aux || nested, parameters, roles, body, unsupported: this.unsupported };
  });

  private localProtocol = this.RULE("localProtocol", (): ProtocolTree => {
    const first = this.CONSUME(this.is.keyword.local);
    this.CONSUME(this.is.keyword.protocol);
    this.refuse("local protocols are", first);
    const name = this.SUBRULE(this.identifier);
    this.MANY(() => this.CONSUME(this.is.plain));
    this.SUBRULE(this.skippedBlock);
    const body = { statements: [], end: name.span };
    return { ...name, aux: false, parameters: [], roles: [], body, unsupported: this.unsupported };
  });
}
