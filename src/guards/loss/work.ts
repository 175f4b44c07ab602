import { readFileSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { entriesOf, isWithin, kindOf, statsOf, treesAround } from "../places";
import { generated, handMade, ignoredOutput, output, scratch } from "./names";
import type { Change, Survey } from "./survey";

/** A real path that a command takes away, with all that is in it. */
export interface Removal {
  path: string;
  /** The command spells out this very file, so the agent knows what it removes. */
  isNamed?: boolean;
  /** The command takes it without a word about it, as `git clean` does. */
  isUnseen?: boolean;
  /** Set if only some of what is in the folder goes. */
  only?: (path: string) => boolean;
}

/** How much of a folder that git does not track is looked through. */
const mostFiles = 500;

/** What would be gone for good, from a working tree that the agent may change. */
export async function workIn(root: string, removal: Removal, survey: Survey): Promise<string[]> {
  const { path, isNamed, isUnseen, only } = removal;
  const stats = statsOf(path);
  if (!stats || stats.isSymbolicLink() || namesFrom(root, path).some((name) => generated.test(name))) return [];
  if (isNamed && !stats.isDirectory() && survey.scene.footprint.hasChanged(path)) return [];
  if (!isUnseen && survey.scene.footprint.isScratch(path)) return [];
  const tree = treesAround(path === root ? root : dirname(path))[0];
  // Without git, nothing can be had back.
  const changes: Change[] = tree ? await survey.changesIn(tree.root) : [{ path, kind: "new" }];
  return changes.flatMap((change) => {
    const inner = isWithin(path, change.path) ? change.path : isWithin(change.path, path) && path;
    if (!inner || !isWork(inner, change, root, survey)) return [];
    return only ? filesIn(inner).filter((file) => only(file) && isWork(file, change, root, survey)) : [inner];
  });
}

export function describeWork(paths: string[], { areas }: Survey): string {
  const names = [...new Set(paths)].map((path) => areas.shown(path) + (kindOf(path) === "folder" ? sep : ""));
  const more = names.length > 3 ? ` and ${names.length - 3} more` : "";
  return `uncommitted work: ${names.slice(0, 3).join(", ")}${more}`;
}

/** `path` is the change, or lies in it. */
function isWork(path: string, change: Change, root: string, { areas }: Survey): boolean {
  const names = namesFrom(root, path);
  if (!statsOf(path) || names.some((name) => generated.test(name))) return false;
  if (change.kind === "changed") return true;
  const untracked = namesFrom(dirname(change.path), path);
  // A tracked `tmp` is there for throwaways, while a tracked `debug` or `build` is source.
  if (names.some((name) => /^(tmp|temp|scratch)$/.test(name))) return false;
  if (untracked.some((name) => scratch.test(name) || output.test(name))) return false;
  if (change.kind === "new") return true;
  if (untracked.some((name) => ignoredOutput.test(name))) return false;
  // A card's worktree began with nothing ignored in it, while the user's checkout may have anything.
  if (root !== areas.root || !areas.isWorktree) return true;
  return handMade.test(basename(path)) && !isCopyOf(path, join(areas.checkout, ...names));
}

function namesFrom(folder: string, path: string): string[] {
  return relative(folder, path).split(sep);
}

function isCopyOf(file: string, original: string): boolean {
  return kindOf(file) === "file" && kindOf(original) === "file" && readFileSync(file).equals(readFileSync(original));
}

function filesIn(path: string): string[] {
  const found = [path];
  for (const entry of found) {
    if (found.length >= mostFiles) break;
    const isOpened = statsOf(entry)?.isDirectory() && !generated.test(basename(entry));
    if (isOpened)
      found.push(
        ...entriesOf(entry)
          .slice(0, mostFiles)
          .map((name) => join(entry, name)),
      );
  }
  return found.filter((entry) => !statsOf(entry)?.isDirectory());
}
