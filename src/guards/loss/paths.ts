import { tmpdir } from "node:os";
import { basename, dirname, isAbsolute, relative } from "node:path";
import { homeOf } from "../../agents/executable";
import { fileMatcher } from "../patterns";
import { kindOf, pathFrom, statsOf } from "../places";
import type { SimpleCommand } from "../shell/commands";
import { reachOfFind } from "../shell/find";
import { expandGlob, mostWords, type Scope, temporaryName } from "../shell/words";
import { contentOf, entryOf } from "../target";
import type { Effect } from "./effects";
import { generated, output, scratch } from "./names";
import type { Survey } from "./survey";
import { temporaryFolders } from "./temporary";
import type { Removal } from "./work";

/** What is left in a word where only running the script could tell its value. */
const unknown = /\$\(.*\)|`.*`|\$\{[^}]*\}|\$(\w+|[$@*!])/gs;

/** The real paths behind the names of a removal or a move. */
export function removalsOf(
  { verb, names, isRecursive, hasWildcards }: Effect,
  command: SimpleCommand,
  survey: Survey,
): Removal[] {
  const { cwd } = command;
  const at = (name: string): string => entryOf(cwd, name).real;
  const patterns = verb === "remove" ? [...command.patterns] : [];
  const removals = names.flatMap((name): Removal[] => {
    if (basename(name) === "{}") return unseenByFind(at(dirname(name)), command, survey);
    // A file may really be named `$id.tsx` or `[id].tsx`.
    const isPattern =
      (name.match(unknown) || (/[*?]/.test(name) && (hasWildcards || command.patterns.includes(name)))) &&
      !statsOf(at(name));
    if (!isPattern) return [{ path: at(name), isNamed: !isSweep(command) }];
    // A variable that nothing has set is empty, and on its own it names no file.
    if (verb !== "remove" || /^\$(\w+|\{\w+\})$/.test(name)) return [];
    const pattern = name.replace(unknown, "*");
    // An unknown start may have slashes in it, and `**` and PowerShell's wildcards reach into folders too.
    const [, start = "", end] = /^(?:([^*]*)\*\*\/)?([^/]*)$/.exec(pattern) ?? [];
    const isDeep =
      pattern.includes("**/") || /^[$`]/.test(name) || (hasWildcards && isRecursive && !pattern.endsWith("*"));
    if (isDeep && end) {
      const fits = fileMatcher([end]);
      return [{ path: at(start || "."), only: (path) => fits(relative(cwd, path).replace(/^(\.\.[\\/])+/, "")) }];
    }
    patterns.push(pattern);
    return expandGlob(pattern, cwd).map((match) => ({ path: at(match) }));
  });
  return [...patterns.flatMap((pattern) => aroundGlob(pattern, cwd, isRecursive)), ...removals];
}

/** `rm -r folder/*` is as good as removing the folder. A glob is also followed only to so many files. */
function aroundGlob(pattern: string, cwd: string, isRecursive = false): Removal[] {
  const isWhole = isRecursive && /^\*+(\.\*)?$/.test(basename(pattern));
  if (!isWhole && expandGlob(pattern, cwd).length < mostWords) return [];
  const fits = fileMatcher([`/${basename(pattern)}`]);
  return expandGlob(dirname(pattern), cwd).map((folder) => {
    const path = contentOf(cwd, folder).real;
    return isWhole ? { path } : { path, only: (file) => fits(relative(path, file)) };
  });
}

/** A `find` is followed only so far on the disk. For the rest, each change that git knows of is put to its tests. */
function unseenByFind(folder: string, command: SimpleCommand, { scene }: Survey): Removal[] {
  const { commands } = scene.call;
  const end = commands.findIndex(({ args }) => args === command.args);
  const find = commands.slice(0, end).findLast(({ program }) => program === "find");
  if (!find) return [];
  const isByName = find.args.some((arg) => /^-i?(name|path)$/.test(arg));
  return isByName && temporaryFolders(scene).includes(folder)
    ? []
    : [{ path: folder, only: reachOfFind(find.args, find.cwd) }];
}

/** Whether the command takes whatever is there. `test-*.js` says nearly as much as a name. */
export function isSweep({ isFromFind, patterns, wrapper }: SimpleCommand): boolean {
  return isFromFind || wrapper?.program === "xargs" || patterns.some((pattern) => /^\.?[*?[]/.test(basename(pattern)));
}

/** Describes a name that leads to no path on this disk which could be judged. */
export function unplaced(name: string, { cwd, isCwdUnknown }: SimpleCommand, isRecursive = false): string | undefined {
  const isRemade = [generated, output, scratch].some((names) => names.test(basename(name)));
  if (isCwdUnknown && isRecursive && !isAbsolute(name) && !isRemade) return `${name}, in a folder that may be anywhere`;
  if (statsOf(pathFrom(cwd, name))) return undefined;
  // Another machine's path, another user's home, or a drive on a system that has none.
  if (/^[\w@.-]+:([\\/~]|$)|^\w+@[\w.-]+:|^~\w+(\/|$)/.test(name) && !isAbsolute(name))
    return `${name}, outside the card's folder`;
  const [first, ...rest] = name.replace(unknown, "$").split("/");
  const mayBeAnywhere = /^\$+$/.test(first ?? "") && (isRecursive || rest.length > 0);
  return mayBeAnywhere ? `${name}, and that path may be empty or lead anywhere` : undefined;
}

/** A function or a `trap` may be written before its variables are set, and some variables every shell has. */
export function filledIn(name: string, { scene }: Survey): string {
  const { env, call } = scene;
  const known: Scope["variables"] = {
    TMPDIR: tmpdir(),
    TEMP: tmpdir(),
    USERPROFILE: homeOf(env),
    ...call.commands.at(-1)?.variables,
  };
  return name
    .replace(/^~(?=\/|$)/, () => homeOf(env))
    .replace(
      /\$\{(\w+)(?::?\?[^}]*)?\}|\$(\w+)/g,
      (text, braced?: string, plain?: string) => known[braced ?? plain ?? ""] ?? text,
    );
}

export function folderOf({ cwd, cwdIfMissing }: SimpleCommand, { scene }: Survey): string {
  if (!cwdIfMissing || kindOf(cwd)) return cwd;
  return scene.footprint.hasMade(contentOf(cwd, ".").real) || basename(cwd) === temporaryName ? cwd : cwdIfMissing;
}
