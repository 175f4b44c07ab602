import { type Command, forEachChild, parse, type Statement, type SyntaxNode } from "unbash";
import { hasCommands, quote } from "../shell";

// Each function here makes one script of a list of commands. Under bash with `set -e` it stops at the first entry whose
// last command fails, and at no other failure. An entry gets brackets only where it would act differently without them.

const movesShell = /^(cd|pushd|popd)$/;
const runsInShell = /^(\.|source|eval|nvm)$/;
const changesShell =
  /^(|alias|builtin|command|declare|exec|exit|export|let|read|readonly|set|shopt|trap|typeset|ulimit|umask|unset|wait)$/;

/** Nothing carries over from one entry to the next. */
export function inSeparateShells(entries: string[]): string {
  return joinEntries(entries, (entry, isLast) => inOwnShell(entry, isLast));
}

/** The folder and the variables carry over. */
export function inOneShell(entries: string[]): string {
  return joinEntries(entries, inSharedShell);
}

/** For a tool whose users disagree: `cd` carries over only in a list that shows that it relies on that. */
export function inShellsAsMeant(entries: string[]): string {
  if (entries.some(reliesOnFolder)) return inOneShell(entries);
  return joinEntries(entries, (entry, isLast) =>
    (movesIn(entry).length > 0 ? inOwnShell : inSharedShell)(entry, isLast),
  );
}

/** For scripts that are themselves meant for `set -e`. */
export function inTurn(scripts: string[]): string {
  if (scripts.length === 1) return scripts.join("");
  return joinEntries(scripts, (script) => (isInert(script) ? script : subshell(script)));
}

function joinEntries(entries: string[], render: (entry: string, isLast: boolean) => string): string {
  const last = entries.findLastIndex(hasCommands);
  const lines = entries.map((entry, index) => {
    if (!hasCommands(entry)) return entry;
    // An open quote or a last backslash would swallow the entries after it.
    const isUnfinished = (parse(entry).errors?.length ?? 0) > 0 || /\\\s*$/.test(entry);
    return isUnfinished ? `bash -c ${quote(entry)}` : render(entry, index === last);
  });
  return lines.join("\n").trim();
}

function inOwnShell(entry: string, isLast: boolean): string {
  if (isInert(entry)) return entry;
  if (!shapeOf(entry)) return subshell(`set +e; ${entry}`);
  return isLast ? entry : subshell(entry);
}

function inSharedShell(entry: string, isLast: boolean): string {
  const shape = shapeOf(entry);
  if (shape === "command" || (shape === "chain" && isLast)) return entry;
  // `set -e` overlooks a failure before `&&`, and is off for all that stands before `||`.
  if (!isOpenEnded(entry)) return `{\n${entry}\n} || exit`;
  return shape === "chain" ? `${entry} || exit` : `{ ${entry}; } || exit`;
}

function subshell(script: string): string {
  return isOpenEnded(script) && !script.startsWith("(") ? `(${script})` : `(\n${script}\n)`;
}

/** Whether more can follow on the entry's line. */
function isOpenEnded(entry: string): boolean {
  return !/[\n#]|[;&]\s*$/.test(entry);
}

/** One command, or a chain of them with `&&` and `||`. Inside anything else `set -e` would stop too early. */
function shapeOf(entry: string): "command" | "chain" | undefined {
  const [statement, ...others] = parse(entry).commands;
  if (!statement || others.length > 0) return undefined;
  if (statement.command.type !== "AndOr") return isFlat(statement.command) ? "command" : undefined;
  return statement.command.commands.every(isFlat) ? "chain" : undefined;
}

function isFlat(node: Statement["command"]): boolean {
  if (node.type === "Pipeline") return node.prefixes.length === 0 && node.commands.every(isFlat);
  if (node.type === "If") {
    const branches = [node.then, ...node.elif.map((branch) => branch.then), ...(node.else ? [node.else] : [])];
    return branches.every(({ commands }) => commands.length === 1 && commands.every(({ command }) => isFlat(command)));
  }
  return node.type === "TestCommand" || (node.type === "Command" && !runsInShell.test(programOf(node)));
}

function isInert(entry: string): boolean {
  const leavesShell = (program: string): boolean => !movesShell.test(program) && !changesShell.test(program);
  return shapeOf(entry) === "command" && commandsOf(parse(entry)).map(programOf).every(leavesShell);
}

/** A `cd` that stands alone, or that begins by going back up. */
function reliesOnFolder(entry: string): boolean {
  const [move] = movesIn(entry);
  return move !== undefined && (shapeOf(entry) === "command" || /^(\.\.|-$)/.test(move.args[0]?.text ?? ""));
}

function movesIn(entry: string): Command[] {
  return commandsOf(parse(entry)).filter((command) => movesShell.test(programOf(command)));
}

/** The commands that the shell itself runs, rather than a subshell. */
function commandsOf(node: SyntaxNode): Command[] {
  if (node.type === "Command") return [node];
  const found: Command[] = [];
  if (node.type !== "Subshell") forEachChild(node, (child) => void found.push(...commandsOf(child)));
  return found;
}

function programOf({ name }: Command): string {
  return name?.value ?? "";
}
