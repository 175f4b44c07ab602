import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import type { Settings } from "../../model/settings";
import { dependencyFolders } from "../../project/dependencies";
import { readText } from "../../store/text";
import { gitList } from "../git";
import { isOwnWorktree, listCheckouts, ownName, type Repository } from "../repository";
import { removeWorktree } from "./remove";
import { sparePath } from "./spare";
import { chooseBase } from "./start-point";

/** Worktrees that were made for a task and that no board of the repository knows, as a kill at that moment leaves. */
export async function listOrphans(repository: Repository, known: string[]): Promise<string[]> {
  const checkouts = (await listCheckouts(repository)).map(({ path }) => path).filter(existsSync);
  // By name, since a card keeps the old path of a worktree that has moved with its repository.
  const names = new Set([...known, sparePath("")].map((path) => basename(path)));
  const unknown: string[] = [];
  for (const path of checkouts) {
    const name = basename(path);
    if (!names.has(name) && !ownName.test(name) && (await isOwnWorktree(repository, path))) unknown.push(path);
  }
  if (unknown.length === 0) return [];
  const boards: string[] = [];
  for (const checkout of checkouts) boards.push(...(await boardsIn(checkout)));
  return unknown.filter((path) => !boards.some((board) => board.includes(JSON.stringify(path))));
}

/** Each folder of each checkout can have a board, and all of them share the folder of worktrees. */
async function boardsIn(checkout: string): Promise<string[]> {
  const skipped = dependencyFolders.map((name) => `--exclude=${name}`);
  const search = ["ls-files", "-z", "--cached", "--others", ...skipped, "--", ":(glob)**/.jidoka/board.json"];
  const files = await gitList(checkout, search).catch(() => []);
  return Promise.all(files.map((file) => readText(join(checkout, file)).catch(() => "")));
}

/** Saves its work as that of a deleted task, and removes it. Resolves with the ref. */
export async function removeOrphan(
  repository: Repository,
  path: string,
  settings: Settings,
): Promise<string | undefined> {
  const { branchPrefix, baseBranch } = settings.worktree;
  const { base } = await chooseBase(repository, baseBranch.trim());
  const { branch = "" } = (await listCheckouts(repository)).find((checkout) => checkout.path === path) ?? {};
  const worktree = { path, branch, base };
  const owner = { identifier: taskOf(path), uuid: "", title: basename(path), worktree };
  return removeWorktree(repository, owner, { deleteBranch: branch === `${branchPrefix}${basename(path)}` });
}

/** A worktree's name starts with the identifier of the task that it was made for. */
export function taskOf(path: string): string {
  return /^[a-z]\d+/.exec(basename(path))?.[0].toUpperCase() ?? "W0";
}
