import { EOF } from "chevrotain";
import { type Diagnostic, MAX_ERRORS, type Source } from "../../support/index.js";
import type { Declarations, Expression, ModuleBody, Process, ProcessDeclaration } from "../terms.js";
import type { GrammarRule } from "./chain-parser.js";
import { SliceRules } from "./slice-rules.js";
import * as t from "./tokens.js";
import { is, type Token } from "./tokens.js";

type Kind = Exclude<keyof Declarations, "lostNames" | "typeExpressions">;
type Of<K extends Kind> = NonNullable<Declarations[K]>[number];
type Declared = { [K in Kind]: { readonly kind: K; readonly declaration: Of<K> } }[Kind];

export function noDeclarations(): { [K in Kind]: Of<K>[] } {
  return {
    imports: [],
    types: [],
    consts: [],
    funs: [],
    globals: [],
    processes: [],
    slices: [],
    beginnings: [],
    endings: [],
  };
}

/** Declarations, and the ways into the grammar. */
export class MpstParser extends SliceRules {
  /** Checking the grammar takes longer than reading most files, so only a test asks for it. */
  constructor(validate = false) {
    super(validate);
    this.performSelfAnalysis();
  }

  /** Gives the declarations that are free of errors, and adds the errors to `diagnostics`. */
  readFile(source: Source, tokens: Token[], diagnostics: Diagnostic[]): Declarations {
    this.begin(source, tokens, diagnostics);
    this.declaredTypes = new Set(
      tokens.filter((_, at) => is(tokens[at - 1], t.Type)).map(({ value }) => value),
    );
    return this.file();
  }

  readExpression(source: Source, tokens: Token[], diagnostics: Diagnostic[]): Expression | undefined {
    this.begin(source, tokens, diagnostics);
    return this.loneExpression();
  }

  private readonly loneExpression = this.RULE("loneExpression", () =>
    this.ACTION(() =>
      this.whole(() => {
        const expression = this.SUBRULE(this.expression);
        if (!this.sees(EOF)) this.fail("an operator");
        return expression;
      }),
    ),
  );

  private readonly file: GrammarRule<Declarations> = this.RULE("file", () =>
    this.ACTION(() => {
      const declarations = noDeclarations();
      const lostNames = new Set<string>();
      const typeExpressions: Expression[][] = [];
      while (!this.sees(EOF) && this.diagnostics.length <= MAX_ERRORS) {
        const start = this.index;
        this.typeExpressions = [];
        const declared = this.whole(() => this.SUBRULE(this.declaration));
        if (declared) typeExpressions.push(this.typeExpressions);
        if (declared) (declarations[declared.kind] as Declared["declaration"][]).push(declared.declaration);
        else this.skipDeclaration(start, lostNames);
      }
      return { ...declarations, lostNames, typeExpressions: typeExpressions.flat() };
    }),
  );

  /** Notes each word that may have been declared, even after a misspelt keyword. */
  private skipDeclaration(start: number, lostNames: Set<string>): void {
    this.moveTo(start);
    do {
      const announced = this.sees(t.Declarer, -1) || this.sees(t.Side, -1);
      const defined = this.sees(t.Equals, 1) || (this.sees(t.Word, -1) && this.peek(-1).startsLine);
      if (this.sees(t.Word) && (announced || defined)) lostNames.add(this.peek().value);
      this.moveTo(this.index + 1);
    } while (!this.sees(EOF) && !this.sees(t.Declarer));
    this.quietAt = -1;
  }

  private readonly declaration: GrammarRule<Declared> = this.RULE("declaration", () => {
    this.inSlice = this.sees(t.Slice);
    const declared = this.OR<Declared>({
      ERR_MSG: "a declaration",
      DEF: [
        { ALT: () => ({ kind: "imports", declaration: this.SUBRULE(this.importDeclaration) }) },
        { ALT: () => ({ kind: "types", declaration: this.SUBRULE(this.typeDeclaration) }) },
        { ALT: () => ({ kind: "consts", declaration: this.SUBRULE(this.constDeclaration) }) },
        { ALT: () => ({ kind: "funs", declaration: this.SUBRULE(this.funDeclaration) }) },
        { ALT: () => ({ kind: "globals", declaration: this.SUBRULE(this.globalDeclaration) }) },
        { ALT: () => ({ kind: "processes", declaration: this.SUBRULE(this.processDeclaration) }) },
        { ALT: () => ({ kind: "slices", declaration: this.SUBRULE(this.sliceDeclaration) }) },
        { ALT: () => ({ kind: "beginnings", declaration: this.SUBRULE(this.beginningDeclaration) }) },
        { ALT: () => ({ kind: "endings", declaration: this.SUBRULE(this.endingDeclaration) }) },
      ],
    });
    this.ACTION(() => this.sees(EOF) || this.sees(t.Declarer) || this.fail("a declaration"));
    return declared;
  });

  private readonly path = this.RULE("path", () => {
    const token = this.CONSUME(t.Text, { ERR_MSG: "a path in quotes" });
    return { path: token.image, span: this.spanOf(token) };
  });

  private readonly execBody = this.RULE("execBody", (): ModuleBody => {
    this.CONSUME(t.Word);
    const token = this.CONSUME(t.Text, { ERR_MSG: "a command in quotes" });
    return { kind: "module", path: ".", command: token.image, span: this.spanOf(token) };
  });

  private readonly importDeclaration = this.RULE("importDeclaration", () => {
    this.CONSUME(t.Import);
    return { ...this.SUBRULE(this.path), ...this.ACTION(() => this.importCondition()) };
  });

  private readonly typeDeclaration = this.RULE("typeDeclaration", () => {
    this.CONSUME(t.Type);
    const name = this.SUBRULE(this.typeName);
    const definition = this.OPTION(() => this.CONSUME(t.Equals) && this.SUBRULE(this.valueType));
    return { ...name, definition: definition ?? null };
  });

  private readonly constDeclaration = this.RULE("constDeclaration", () => {
    this.CONSUME(t.Const);
    const name = this.SUBRULE(this.word);
    this.CONSUME(t.Equals);
    return { ...name, value: this.SUBRULE(this.expression) };
  });

  private readonly funDeclaration = this.RULE("funDeclaration", () => {
    this.CONSUME(t.Fun);
    const name = this.SUBRULE(this.word);
    const parameters = this.SUBRULE(this.variables);
    this.CONSUME(t.Equals);
    return { ...name, parameters, body: this.SUBRULE(this.expression) };
  });

  private readonly globalDeclaration = this.RULE("globalDeclaration", () => {
    this.CONSUME(t.Global);
    const name = this.SUBRULE(this.word);
    const header = this.SUBRULE(this.header);
    this.CONSUME(t.Equals);
    return { ...name, ...header, body: this.SUBRULE(this.globalType), parts: new Map(), diagnostics: [] };
  });

  private readonly processDeclaration = this.RULE("processDeclaration", (): ProcessDeclaration => {
    this.CONSUME(t.Process);
    const name = this.SUBRULE(this.word);
    this.CONSUME(t.Equals);
    const { image } = this.CONSUME(t.Side, { ERR_MSG: "`request`\n`accept`" });
    const sharedName = this.SUBRULE1(this.word);
    this.CONSUME(t.OpenParen);
    const endpoint =
      this.OPTION({
        GATE: () => this.sees(t.Colon, 1) || !(this.sees(t.AtSign, 1) || this.startsLocalType()),
        DEF: () => {
          const variable = this.SUBRULE2(this.word);
          this.CONSUME(t.Colon);
          return variable;
        },
      }) ?? null;
    const played = this.SUBRULE(this.played);
    this.CONSUME(t.CloseParen);
    const body = this.OR<Process | ModuleBody>({
      ERR_MSG: endpoint
        ? "`.`\n`from`\n`exec`"
        : "`from` or `exec`, since no endpoint is named as in `(x : Protocol @ Role)`,",
      DEF: [
        { GATE: () => endpoint !== null, ALT: () => this.CONSUME(t.Dot) && this.SUBRULE(this.process) },
        { ALT: () => this.CONSUME(t.From) && { kind: "module", ...this.SUBRULE(this.path) } },
        { GATE: () => this.seesWord("exec"), ALT: () => this.SUBRULE(this.execBody) },
      ],
    });
    return {
      ...name,
      side: image === "request" ? image : "accept",
      sharedName,
      endpoint,
      ...played,
      body,
    };
  });
}
