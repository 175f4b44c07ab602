import { posix } from "node:path";

/** The one way in which a script can climb above its folder and be sure to stay in its worktree. */
export const worktreeTop = '"$(git rev-parse --show-toplevel)"';

export function quote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The `cd` from one folder of a repository to another. Both are paths from its top. */
export function changeFolder(from: string, to: string): string {
  const path = posix.relative(`/${from}`, `/${to}`);
  if (path.split("/")[0] === "..") return `cd ${worktreeTop}${to && `/${quote(to)}`}`;
  return `cd ${quote(path.replace(/^-/, "./-"))}`;
}

/** One line that runs the lines of `script` in another folder, and leaves the shell where it was. */
export function inFolder(from: string, to: string, script: string): string {
  return from === to ? script : `(${[changeFolder(from, to), ...script.split("\n")].join(" && ")})`;
}

/** Whether a script has anything but blank lines and comments. */
export function hasCommands(script: string): boolean {
  return /^\s*[^\s#]/m.test(script);
}

/** Hides a generated folder from git by a `.gitignore` inside it, so that none of the project's files changes. */
export function hideFromGit(name: string): string {
  return `find . -type d -name ${quote(name)} -prune -exec sh -c 'echo "*" > "$0/.gitignore"' {} ';'`;
}

/** Removes a lock file that an install has just written. One that is committed or ignored stays. */
export function removeUntracked(file: string): string {
  return `git clean -fq -- ${file}`;
}
