import { posix } from "node:path";
import { type Command, parse, type SyntaxNode, type Word, type WordPart } from "unbash";
import { ecosystems } from "./ecosystems";
import { hideEnvironment } from "./ecosystems/python";
import { hideFromGit, worktreeTop } from "./shell";

const housekeeping = [hideEnvironment, hideFromGit("node_modules"), hideFromGit("*.egg-info")];
const elsewhere = /^(-g|--(global|location|user|system|active|break-system-packages|version|help))(=|$)/;
const outsidePath = /(^|=|^-\w|file:)([/~]|[A-Za-z]:[\\/](?!\/))|(^|[=:/\\]|^-\w)\.\.([/\\]|$)/;

interface Shell {
  /** From where the script starts, or from the worktree's top. */
  folder: string;
  /** Whether a virtual environment is active, so that a bare `pip` is its own. */
  isActive: boolean;
}

/** Whether a script does nothing but install packages into its own worktree, so that it can run ahead of time. */
export function isPlainInstall(script: string): boolean {
  const tree = parse(script.replaceAll("\r\n", "\n"));
  if (tree.errors?.length || /^\s*#!(?!.*\b(ba|z)?sh\b)/.test(script)) return false;
  let installs = 0;

  function isPlain(node: SyntaxNode, shell: Shell): boolean {
    switch (node.type) {
      case "Script":
      case "CompoundList":
      case "AndOr":
        return node.commands.every((child) => isPlain(child, shell));
      case "Statement":
        return !node.background && isPlain(node.command, shell);
      case "BraceGroup":
        return isPlain(node.body, shell);
      case "Subshell":
        return isPlain(node.body, { ...shell });
      case "Command": {
        if (housekeeping.includes(script.replaceAll("\r\n", "\n").slice(node.pos, node.end))) return true;
        if (node.name?.text === "cd") return enter(node, shell);
        const line = plainLine(node);
        if (line === undefined) return false;
        if (/^(source|\.) \S+\/(bin|Scripts)\/activate$/.test(line)) shell.isActive = true;
        else if (isInstall(line, shell)) installs++;
        else return /^(exit|set( [-+][a-z]+| pipefail)+)$/.test(line);
        return true;
      }
      default:
        return false;
    }
  }
  return isPlain(tree, { folder: ".", isActive: false }) && installs > 0;
}

function isInstall(line: string, { isActive }: Shell): boolean {
  const command = isActive ? line.replace(/^(?=(python[\d.]* -m )?pip3? )/, ".venv/bin/") : line;
  return ecosystems.some(({ install, installsInPlace }) => installsInPlace && install?.test(command));
}

function enter({ args, prefix, redirects }: Command, shell: Shell): boolean {
  const [target] = args;
  if (target?.type !== "Word" || args.length + prefix.length + redirects.length > 1) return false;
  const fromTop = target.text.startsWith(worktreeTop);
  if (!(target.parts ?? []).slice(fromTop ? 1 : 0).every(isLiteral)) return false;
  const path = fromTop ? `.${target.value.slice(target.value.indexOf(")") + 1)}` : target.value;
  shell.folder = posix.join(fromTop ? "." : shell.folder, path);
  return !/^([/~-]|[A-Za-z]:)/.test(path) && shell.folder.split("/")[0] !== "..";
}

/** A command's words, if all are literal and none points out of the folder. */
function plainLine({ name, args, prefix, redirects }: Command): string | undefined {
  const words = [...(name ? [name] : []), ...args];
  const settings = prefix.map((item) =>
    item.type === "Assignment" && !/global|prefix|location|user|system|path|options/i.test(item.name)
      ? item.value
      : undefined,
  );
  const isSafe = (word: SyntaxNode | undefined): word is Word =>
    word?.type === "Word" &&
    (word.parts ?? []).every(isLiteral) &&
    !elsewhere.test(word.value) &&
    !outsidePath.test(word.value);
  if (redirects.length > 0 || !settings.every(isSafe) || !words.every(isSafe)) return undefined;
  return words.map(({ value }) => value).join(" ");
}

function isLiteral(part: WordPart): boolean {
  return part.type === "DoubleQuoted" ? part.parts.every(isLiteral) : /^(Literal|SingleQuoted|Glob)$/.test(part.type);
}
