// Completion scripts. Each finds the subcommand among the words typed so far, since flags may stand before it.
import { UsageError } from "../../support/index.js";
import { type Flag, spelled } from "../flags.js";
import { EXIT, type ExitCode, type Invocation } from "../invocation.js";
import { UNIVERSAL, type Usage } from "../usage/shared.js";

function flagsOf({ flags }: Usage): (Flag & { readonly spelling: string })[] {
  return Object.entries<Flag>({ ...flags, ...UNIVERSAL }).map(([name, flag]) => ({
    ...flag,
    spelling: spelled(name, flag),
  }));
}

const namesOf = (usages: readonly Usage[]): string[] => usages.flatMap(({ name }) => name || []);

const summaryOf = ({ forms }: Usage): string => forms[0]?.[1] ?? "";

/** All three shells read this as one word. */
const quoted = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;

function bash(usages: readonly Usage[]): string {
  const values = usages.flatMap((usage) =>
    flagsOf(usage).flatMap(({ operand, completes, spelling }) => {
      const offer = completes === "files" ? "words=" : `words=${quoted(completes?.join(" ") ?? "")} files=`;
      return operand ? `    ${usage.name}:${spelling}) ${offer} ;;` : [];
    }),
  );
  const flags = usages.map((usage) => {
    const spellings = flagsOf(usage).map(({ spelling }) => spelling);
    return `    ${usage.name}:*) [[ $current == -* ]] && words=${quoted(spellings.join(" "))} files=${
      usage.operands ? ` || words=${quoted(usage.operands.join(" "))} files=` : ""
    } ;;`;
  });
  return `_rmp_tui() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} command= words= files=yes word
  # bash splits --flag=value into three words.
  [[ $current == = ]] && current=
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD-2]}
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case $word in ${namesOf(usages).join("|")}) command=$word; break ;; esac
  done
  [[ $command ]] || words=${quoted(namesOf(usages).join(" "))}
  case $command:$previous in
${[...values, ...flags].join("\n")}
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
  [[ $files ]] && while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
  return 0
}
complete -o filenames -F _rmp_tui rmp-tui
`;
}

function zsh(usages: readonly Usage[]): string {
  const escaped = (text: string): string => text.replace(/[[\]:\\]/g, "\\$&");
  const cases = usages.map((usage) => {
    const flags = flagsOf(usage).map(({ spelling, help, operand, completes, isRepeatable }) => {
      const offer = completes === "files" ? "_files" : completes ? `(${completes.join(" ")})` : " ";
      const value = operand ? `:${escaped(operand)}:${offer}` : "";
      return `${isRepeatable ? "*" : ""}${spelling}${operand ? "=" : ""}[${escaped(help)}]${value}`;
    });
    const operand = usage.operands
      ? `(${usage.operands.join(" ")})`
      : usage.name
        ? "_files"
        : "_rmp_tui_first";
    const specifications = [...flags, `*:operand:${operand}`].map(quoted).join(" \\\n      ");
    return `    ${quoted(usage.name)}) _arguments ${specifications} ;;`;
  });
  const described = usages
    .filter(({ name }) => name)
    .map((usage) => quoted(`${usage.name}:${summaryOf(usage)}`));
  return `#compdef rmp-tui
_rmp_tui_first() {
  local -a described=(
    ${described.join("\n    ")}
  )
  _describe command described
  _files
}
_rmp_tui() {
  local -a before=("\${(@)words[1,CURRENT-1]}")
  case \${before[(r)(${namesOf(usages).join("|")})]} in
${cases.join("\n")}
  esac
}
if [[ $funcstack[1] == _rmp-tui ]]; then _rmp_tui "$@"; else compdef _rmp_tui rmp-tui; fi
`;
}

function fish(usages: readonly Usage[]): string {
  const when = (name: string): string =>
    `complete -c rmp-tui -n ${quoted(`${name ? "" : "not "}__fish_seen_subcommand_from ${name || namesOf(usages).join(" ")}`)}`;
  const lines = usages.flatMap((usage) => [
    ...(usage.name ? [`${when("")} -a ${usage.name} -d ${quoted(summaryOf(usage))}`] : []),
    ...(usage.operands ? [`${when(usage.name)} -f -a ${quoted(usage.operands.join(" "))}`] : []),
    ...flagsOf(usage).map(({ spelling, help, operand, completes }) => {
      const value =
        completes === "files" ? " -r" : completes ? ` -x -a ${quoted(completes.join(" "))}` : " -x";
      return `${when(usage.name)} -l ${spelling.slice("--".length)}${operand ? value : ""} -d ${quoted(help)}`;
    }),
  ]);
  return `${lines.join("\n")}\n`;
}

const SHELLS = new Map(Object.entries({ bash, zsh, fish }));

export function completionFor(usages: readonly Usage[]): (invocation: Invocation) => ExitCode {
  return ({ files: [shell = "", ...others], output }) => {
    const script = SHELLS.get(shell);
    if (!script || others.length > 0) throw new UsageError("completion takes one shell: bash, zsh or fish");
    output.raw(script(usages));
    return EXIT.ok;
  };
}
