import { posix } from "node:path";
import { stripVTControlCharacters } from "node:util";
import picomatch from "picomatch";
import { ecosystems } from "./ecosystems";

export { isPlainInstall } from "./plain-install";

/** The names of the folders that packages are installed into. */
export const dependencyFolders: string[] = [...new Set(ecosystems.flatMap((entry) => entry.dependencyFolders ?? []))];

/** The names of folders that hold nothing of the project's own. */
export const generatedFolders: ReadonlySet<string> = new Set([
  ...dependencyFolders,
  ...[".git", ".next", ".nuxt", ".output", ".tox", "__pycache__", "build", "dist", "out", "target", "vendor"],
]);

const kinds = ecosystems
  .filter(({ isFallback }) => !isFallback)
  .map(({ language, manifests, lockFiles, dependencyLists = [] }) => ({
    language,
    lockFiles,
    lists: [...manifests, ...dependencyLists],
  }));

/** Globs that the basename of every result of `lockFiles` fits. */
export const lockFileGlobs: string[] = [
  ...new Set(kinds.flatMap(({ lockFiles, lists }) => [...lockFiles, ...lists]).map((glob) => posix.basename(glob))),
];

/** Of a repository's files, those whose change calls for set-up: lock files, and manifests that none covers. */
export function lockFiles(paths: string[]): string[] {
  const own = paths.filter((path) => !path.split("/").some((name) => dependencyFolders.includes(name)));
  const present = new Set(own);
  const matchers = kinds.map((kind) => ({
    ...kind,
    isList: picomatch(
      kind.lists.map((glob) => `**/${glob}`),
      { dot: true },
    ),
    locks: kinds.flatMap((other) => (other.language === kind.language ? other.lockFiles : [])),
  }));
  function isCovered(path: string, locks: string[]): boolean {
    const folder = posix.dirname(path);
    return locks.some((lock) => present.has(posix.join(folder, lock))) || (folder !== path && isCovered(folder, locks));
  }
  // No tool makes its lock file from a requirements.txt.
  return own.filter((path) =>
    matchers.some(
      ({ lockFiles, isList, locks }) =>
        lockFiles.includes(posix.basename(path)) ||
        (isList(path) && (path.endsWith(".txt") || !isCovered(path, locks))),
    ),
  );
}

const missingProgram = [
  /\b(ba|da|a)?sh: (line )?(\d+: )?[\w.@-]+: (command )?not found$/m,
  /\b(make(\[\d+\])?|env): \W?[\w.@-]+\W?: (No such file or directory|Command not found)$/m,
  /: line \d+: [\w.@-]+: command not found$/m,
  /\bcommand not found: [\w.@-]+$/im,
  /(node_modules|venv)[\\/]\S+: (No such file or directory|not found)/,
  /is not recognized as (an internal or external command|(the|a) name of a cmdlet)/,
];
const missingPackage = [...new Set(ecosystems.flatMap(({ missing = [] }) => missing))];

/** Whether a failed script's output says that a program or a third-party package is not installed. */
export function lacksDependencies(output: string, exitCode: number | undefined): boolean {
  if (exitCode === 0) return false;
  const text = stripVTControlCharacters(output).replaceAll("\r", "");
  return [...missingProgram, ...missingPackage].some((pattern) => pattern.test(text));
}
