import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { basename, join, posix } from "node:path";
import { dependencyFolders } from "../../project/dependencies";
import { linkTarget } from "../dot-git";
import { git, gitList } from "../git";
import type { Repository } from "../repository";
import { copyOver, unlock } from "./folders";
import { findIgnored } from "./ignored";
import { statusOf } from "./status";

/** What a commit cannot hold of a worktree, or must not since a push could carry it off. Paths are from its top. */
export interface LooseFiles {
  path: string;
  entries: string[];
  /** Every repository in the worktree, whether it is among the entries or not. */
  repositories: string[];
}

/** Finds the repositories in a worktree. On its way it unlocks each folder, as git passes over one that it cannot read. */
export async function findRepositories(path: string): Promise<string[]> {
  const found: string[] = [];
  const folders = [""];
  for (const folder of folders) {
    await unlock(join(path, folder));
    for (const entry of await readdir(join(path, folder), { withFileTypes: true }).catch(() => [])) {
      if (entry.name === ".git") found.push(folder);
      else if (entry.isDirectory() && !isPackages(entry.name)) folders.push(posix.join(folder, entry.name));
    }
  }
  return found.filter(Boolean);
}

/** Ignored files, the repositories that were made in the worktree, and the submodules that were worked in. */
export async function findLoose(repository: Repository, path: string, repositories: string[]): Promise<LooseFiles> {
  const [{ kept }, { dirty, ignored }] = await Promise.all([findIgnored(repository, path), statusOf(path)]);
  const entries = [...kept];
  for (const name of repositories) {
    const isIgnored = ignored.some((entry) => entry.endsWith("/") && `${name}/`.startsWith(entry));
    if (isIgnored || entries.some((entry) => name.startsWith(`${entry}/`))) continue;
    const folder = join(path, name);
    const isOwnWork = dirty.includes(name) || !(await linkedGitFolder(folder));
    if (isOwnWork || (await holdsWork(repository, name, folder).catch(() => true))) entries.push(name);
  }
  return { path, entries, repositories };
}

/** For a worktree that git cannot read. */
export async function allFiles(path: string, repositories: string[]): Promise<LooseFiles> {
  return { path, repositories, entries: (await readdir(path)).filter((name) => name !== ".git") };
}

async function holdsWork(repository: Repository, name: string, submodule: string): Promise<boolean> {
  // A commit that no branch of the remote has was fetched by its id.
  const unpushed = ["rev-list", "-1", "--ignore-missing", "--all", "--not", "--remotes", "FETCH_HEAD", "--"];
  if ((await gitList(submodule, unpushed)).length > 0 || (await statusOf(submodule)).dirty.length > 0) return true;
  return (await findIgnored({ ...repository, checkout: join(repository.checkout, name) }, submodule)).kept.length > 0;
}

export async function copyLoose({ path, entries, repositories }: LooseFiles, to: string): Promise<void> {
  for (const entry of entries) await copyOver(join(path, entry), join(to, entry), isPackages);
  // A submodule's commits are in the worktree's git folder, which goes with it, so the copy gets them as its own.
  for (const name of repositories) {
    const copy = join(to, name, ".git");
    const linked = existsSync(copy) && (await linkedGitFolder(join(path, name)));
    if (!linked || !existsSync(linked) || existsSync(join(linked, "commondir"))) continue;
    await copyOver(linked, copy, (folder) => folder === join(linked, "modules"));
    await git(path, ["config", "--file", join(copy, "config"), "--unset", "core.worktree"], { answers: [5] });
  }
}

function isPackages(folder: string): boolean {
  return dependencyFolders.includes(basename(folder)) && !/[\\/]\.git[\\/](logs[\\/])?refs[\\/]/.test(folder);
}

/** The git folder of a checkout whose `.git` is a file. */
async function linkedGitFolder(folder: string): Promise<string | undefined> {
  const link = await readFile(join(folder, ".git"), "utf8").catch(() => undefined);
  return link && linkTarget(folder, link);
}
