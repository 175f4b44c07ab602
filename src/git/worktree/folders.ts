import { constants } from "node:fs";
import { chmod, copyFile, lstat, mkdir, readdir, readlink, symlink } from "node:fs/promises";
import { dirname, join } from "node:path";
import { ifPresent } from "../../store/files";
import { removeTree } from "../../store/remove-tree";

/** Lets the owner list and change a folder, or read a file. What is someone else's stays as it is. */
export async function unlock(path: string): Promise<void> {
  const stats = await lstat(path).catch(() => undefined);
  if (!stats || stats.isSymbolicLink()) return;
  const wanted = stats.isDirectory() ? 0o700 : 0o400;
  if ((stats.mode & wanted) !== wanted) await chmod(path, stats.mode | wanted).catch(() => {});
}

/** Deletes a file or a folder, even one that holds read-only folders, as Go's module cache does. */
export async function erase(path: string): Promise<void> {
  await removeTree(path).catch(() => unlockFolders(path).then(() => removeTree(path)));
}

async function unlockFolders(folder: string): Promise<void> {
  await unlock(folder);
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    if (entry.isDirectory()) await unlockFolders(join(folder, entry.name));
  }
}

/**
 * Copies a file or a folder over what is at `to`, but for the folders that `skips` names. Links are copied as links and
 * never written through. Sockets and pipes are passed over.
 */
export async function copyOver(from: string, to: string, skips?: (folder: string) => boolean): Promise<void> {
  await unlock(from);
  const [source, target] = await Promise.all([ifPresent(lstat(from)), ifPresent(lstat(to))]);
  if (!source || (source.isDirectory() && skips?.(from))) return;
  const names = source.isDirectory() ? await readdir(from) : undefined;
  // Two repositories cannot be mixed file by file.
  if (target && (!names || names.includes(".git") || !target.isDirectory())) await erase(to);
  await mkdir(names ? to : dirname(to), { recursive: true });
  if (source.isSymbolicLink()) await symlink(await readlink(from), to);
  if (source.isFile()) await copyFile(from, to, constants.COPYFILE_FICLONE);
  for (const name of names ?? []) await copyOver(join(from, name), join(to, name), skips);
}
