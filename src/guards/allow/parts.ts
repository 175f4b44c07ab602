import { resolve } from "node:path";
import { type AndOr, type Command, forEachChild, parse, type Redirection, type SyntaxNode, type Word } from "unbash";
import { kindOf, pathFrom, realPath } from "../places";
import { expandWord, type Scope, valueOfWord } from "../shell/words";

/** One command of a script, as it is written. */
export interface Part {
  /** The `NAME=value` in front of it. */
  variables: string[];
  words: Word[];
  /** Each folder that it may run in. There are several after a `cd` that may have failed or been skipped. */
  folders: string[];
}

export interface Parts {
  commands: Part[];
  /** The real paths of the files that its redirections open. */
  writes: string[];
  reads: string[];
}

/** Syntax that does nothing but run the commands in it. Functions and arithmetic can change what a command means. */
const inert = new Set(
  `AnsiCQuoted BraceExpansion BraceGroup CompoundList DoubleQuoted FileDescriptor Glob HereDoc HereDocBody
  HereDocDelimiter HereString Literal Negation SimpleExpansion SingleQuoted Time Word`.split(/\s+/),
);
const devices = /^\/dev\/(null|stdout|stderr)$/;
const mostFolders = 16;

/**
 * Everything in a script that needs permission, or nothing if that cannot be told for certain. The guards' reading of a
 * script guesses at what it cannot know, which suits a ban and not a permission.
 */
export function partsOf(script: string, start: Scope): Parts | undefined {
  const parts: Parts = { commands: [], writes: [], reads: [] };
  let folders = [start.cwd];
  let isCertain = true;

  function mayBeIn(...others: string[]): void {
    folders = [...new Set([...folders, ...others])];
    isCertain &&= folders.length <= mostFolders;
  }

  function visit(node: SyntaxNode): void {
    if (!isCertain) return;
    const before = folders;
    const visitChildren = (): void => void forEachChild(node, visit);
    switch (node.type) {
      case "Script":
        isCertain = !node.errors?.length;
        visitChildren();
        break;
      case "Command":
        visitCommand(node);
        break;
      case "AndOr":
        visitChain(node);
        break;
      case "Redirect":
        visitChildren();
        open(node);
        break;
      case "Subshell":
      case "CommandExpansion":
      case "ProcessSubstitution":
        isCertain = "body" in node || node.script !== undefined;
        visitChildren();
        folders = before;
        break;
      case "Statement":
        visitChildren();
        if (node.background) folders = before;
        break;
      case "Pipeline":
      case "If":
      case "Elif":
      case "For":
      case "While":
      case "Redirected":
        // A loop over `PATH`, or over zsh's `path`, chooses the programs that its body runs.
        isCertain = node.type !== "For" || /^(?!.*(path|proxy|config))[a-z_]+$/.test(node.name.text);
        forEachChild(node, (child) => {
          visit(child);
          isCertain &&= folders.join("\0") === before.join("\0");
        });
        break;
      case "ParameterExpansion":
        isCertain = /^\$\{\w+(:?-[\w./]*)?\}$/.test(node.text);
        break;
      default:
        isCertain = inert.has(node.type);
        visitChildren();
    }
  }

  function visitChain({ commands, operators }: AndOr): void {
    const passed: string[] = [];
    for (const [index, command] of commands.entries()) {
      if (index > 0) passed.push(...folders);
      if (operators[index - 1] === "||") mayBeIn(...passed);
      visit(command);
      if (operators[index - 1] === "||") mayBeIn(...passed);
    }
    mayBeIn(...passed);
  }

  function visitCommand({ name, args, prefix, redirects }: Command): void {
    const variables = prefix.filter((node) => node.type === "Assignment");
    const words = [...(name ? [name] : []), ...args.filter((arg) => arg.type === "Word")];
    for (const node of [...variables.map(({ value }) => value), ...words, ...redirects]) visit(node);
    isCertain &&= variables.every(({ index }) => !index) && args.every(({ type }) => type === "Word");

    const isCd = words.slice(0, 2).some(({ value }) => /^(cd|chdir|pushd|popd)$/.test(value));
    if (!isCd) parts.commands.push({ variables: variables.map(({ text }) => text), words, folders });
    else if (name?.text === "cd" && words[1] && words.length === 2 && prefix.length === 0) changeFolder(words[1]);
    else isCertain = false;
  }

  function changeFolder(word: Word): void {
    const reached = folders.flatMap((cwd) => {
      const folder = valueOfWord(word, { ...start, cwd });
      isCertain &&= !/^[-~+]|[$`*?[{]/.test(folder);
      // The shell takes `..` by the folder's name where it can, and otherwise by the disk.
      const targets = [resolve(cwd, folder), realPath(pathFrom(cwd, folder))];
      return targets.every((target) => kindOf(target) === "folder") ? targets : [cwd, ...targets];
    });
    folders = [];
    mayBeIn(...reached);
  }

  function open({ operator, target }: Extract<Redirection, { type: "Redirect" }>): void {
    if (!target || devices.test(target.text) || (operator.endsWith("&") && /^(\d+|-)$/.test(target.text))) return;
    isCertain &&= isKnown(target);
    const files = folders.flatMap((cwd) => filesNamed(target, { ...start, cwd }));
    (operator.includes(">") ? parts.writes : parts.reads).push(...files);
  }

  visit(parse(script));
  return isCertain ? parts : undefined;
}

/** Whether the word's value can be told without running anything. `$?` is only ever a number. */
export function isKnown({ text }: Word): boolean {
  const unquoted = text.replace(/\\.|'[^']*'|"((?:\\.|[^"\\])*)"/gs, (_, inner = "") => inner.replace(/\\./gs, ""));
  return !/\$(?!\?)|`|[<>]\(|^~[^/]|^=\w/.test(unquoted) && !/\{[^}]*\.\.[^}]*\}/.test(text);
}

function filesNamed(word: Word, scope: Scope): string[] {
  return expandWord(word, scope).map((name) => realPath(pathFrom(scope.cwd, name)));
}
