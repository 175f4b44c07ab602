import { devNull, tmpdir } from "node:os";
import { join } from "node:path";
import picomatch from "picomatch";
import type { Word, WordPart } from "unbash";
import { withinTime } from "../backtracking";
import { entriesOf, pathFrom, rootOf, statsOf } from "../places";

/** What a script has done so far that changes the meaning of its words. */
export interface Scope {
  cwd: string;
  variables: Readonly<Record<string, string | undefined>>;
  /** The folders that `popd` returns to, the next one first. */
  pushed?: readonly string[];
  /** The folder before a `cd` whose failure does not end the script. */
  cwdIfMissing?: string;
  /** The script has gone to a folder that only running it could tell, so `cwd` is a guess. */
  isCwdUnknown?: boolean;
}

/** Stands for what `mktemp` makes. */
export const temporaryName = "tmp.XXXXXX";

/** Bounds the work that braces and globs can cause. */
export const mostWords = 500;

/** The words that the shell would make of this one. What only running the script could tell stays as it is written. */
export function expandWord(word: Word, scope: Scope): string[] {
  const has = (type: WordPart["type"]): boolean => word.parts?.some((part) => part.type === type) ?? false;
  const text = nativePath(valueOfWord(word, scope));
  // An array, or a variable outside quotes, may hold several.
  if (/^(\$\w+|\$\{\w+\}|"?\$\{\w+\[@\]\}"?)$/.test(word.text) && !/[$`]/.test(text))
    return text.split(/\s+/).filter(Boolean);
  const words = has("BraceExpansion") ? expandBraces(text) : [text];
  return has("Glob") ? words.flatMap((pattern) => expandGlob(pattern, scope.cwd)) : words;
}

/** The globs that `expandWord` would look up. */
export function patternsIn(word: Word, scope: Scope): string[] {
  return word.parts?.some(({ type }) => type === "Glob") ? expandBraces(nativePath(valueOfWord(word, scope))) : [];
}

/** Git Bash writes `C:\Users` as `/c/Users`, which Node would look for in a folder named `c`. */
function nativePath(word: string): string {
  if (process.platform !== "win32") return word;
  return word.replace(/^\/([a-z])\//i, (_, drive: string) => `${drive.toUpperCase()}:/`);
}

/** Windows sets no `HOME`. Git Bash does, for itself. */
export function homeIn({ variables }: Scope): string | undefined {
  return variables.HOME ?? variables.USERPROFILE;
}

/** A word as an assignment takes it: in one piece, and with no globs. */
export function valueOfWord({ parts, value, text }: Word, scope: Scope): string {
  const joined = parts?.map((part) => expandPart(part, scope)).join("") ?? value;
  return /^~(\/|$)/.test(text) ? `${homeIn(scope) ?? "~"}${joined.slice(1)}` : joined;
}

function expandPart(part: WordPart, scope: Scope): string {
  const variable = (name: string): string | undefined =>
    name === "PWD" ? scope.cwd : name === "HOME" ? homeIn(scope) : scope.variables[name];
  switch (part.type) {
    case "DoubleQuoted":
      return part.parts.map((inner) => expandPart(inner, scope)).join("");
    case "SimpleExpansion":
      return variable(part.text.slice(1)) ?? part.text;
    case "ParameterExpansion": {
      const { parameter, operation, text } = part;
      const hasDefault = operation?.type === "Default" && /[-=]/.test(operation.operator);
      return variable(parameter) || (hasDefault ? valueOfWord(operation.operand, scope) : text);
    }
    case "CommandExpansion":
      return outputOf(part.text.replace(/^(\$\(|`)\s*|\s*[)`]$/g, ""), scope) ?? part.text;
    case "ProcessSubstitution":
      return devNull;
    default:
      return "value" in part ? part.value : part.text;
  }
}

const printsCache = /^(go env GO(MOD)?CACHE|npm (config )?get cache|(pip3?|uv|yarn) cache dir|pnpm store path)$/;

/** For the few commands by which a script finds a place to work in. */
function outputOf(command: string, scope: Scope): string | undefined {
  const { cwd, variables } = scope;
  if (/^(cd "?\$\(dirname .*&& )?pwd( -P)?$/.test(command)) return cwd;
  if (command === "git rev-parse --show-toplevel") return rootOf(cwd);
  if (printsCache.test(command)) return join(homeIn(scope) ?? cwd, ".cache", "tool");
  const isTemporary =
    /^mktemp( -[dqu]+| --(directory|suffix[= ]\S+))*( -d?t \S+| (-p )?"?(\/tmp|\$\{?TMPDIR)\S*)?$/.test(command);
  return isTemporary ? join(variables.TMPDIR ?? tmpdir(), temporaryName) : undefined;
}

function expandBraces(word: string): string[] {
  const words = [word];
  for (let index = 0; index < words.length && words.length < mostWords; ) {
    const [, before, options, after] = /^(.*?)\{([^{}]*,[^{}]*)\}(.*)$/s.exec(words[index] ?? "") ?? [];
    if (options === undefined) index++;
    else words.splice(index, 1, ...options.split(",").map((option) => `${before}${option}${after}`));
  }
  return words;
}

export function expandGlob(pattern: string, cwd: string): string[] {
  let found = [""];
  for (const [index, segment] of pattern.split("/").entries()) {
    const folders = found.map((path) => (index === 0 ? path : `${path}/`));
    found = folders.flatMap((folder) => namesIn(pathFrom(cwd, folder), segment).map((name) => folder + name));
    found.length = Math.min(found.length, mostWords);
  }
  const existing = found.filter((path) => statsOf(pathFrom(cwd, path)));
  return existing.length > 0 ? existing : [pattern];
}

function namesIn(folder: string, segment: string): string[] {
  if (!/[*?[]/.test(segment)) return [segment];
  const fits = picomatch(segment);
  return entriesOf(folder).filter((name) => withinTime(segment, name, fits));
}
