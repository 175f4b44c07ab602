import { existsSync } from "node:fs";
import { readFile, realpath } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, join, normalize, resolve } from "node:path";
import type { Settings } from "../model/settings";
import { Lanes } from "../runtime/lanes";
import { linkTarget } from "./dot-git";
import { git, gitList } from "./git";

export interface Repository {
  /** The top of the user's checkout. */
  checkout: string;
  /** The path from there to the workspace folder. */
  prefix: string;
  /** The `.git` folder that all worktrees share. */
  common: string;
  hooks: string;
}

export async function openRepository(folder: string): Promise<Repository> {
  const asked = ["--show-toplevel", "--git-common-dir", "--git-path", "hooks", "--show-prefix"];
  const answers = await gitList(folder, ["rev-parse", "--path-format=absolute", ...asked]);
  const [checkout = "", common = "", hooks = "", prefix = ""] = answers.map((path) => normalize(path));
  return { checkout, common, hooks, prefix };
}

const lanes = new Lanes();

/** A command that reads the list of worktrees fails on one that is half added, so all of them take turns. */
export function exclusively<T>(repository: Repository, work: () => Promise<T>): Promise<T> {
  return lanes.run(repository.common, work);
}

export function worktreeRoot({ checkout, common, prefix }: Repository, settings: Settings): string {
  const written = settings.worktree.root.trim().replace(/^~(?=$|[\\/])/, homedir);
  if (written) return resolve(checkout, prefix, written);
  return `${basename(common) === ".git" ? dirname(common) : checkout}.worktrees`;
}

export interface Checkout {
  path: string;
  head?: string;
  branch?: string;
}

/** The main checkout and every worktree, the user's own and those whose folder is gone included. */
export async function listCheckouts(repository: Repository): Promise<Checkout[]> {
  const listing = await exclusively(repository, () => git(repository.checkout, ["worktree", "list", "--porcelain"]));
  return listing.split("\n\n").map((entry) => ({
    path: normalize(/^worktree (.*)$/m.exec(entry)?.[1] ?? ""),
    head: /^HEAD (.*)$/m.exec(entry)?.[1],
    branch: /^branch refs\/heads\/(.*)$/m.exec(entry)?.[1],
  }));
}

/** When a worktree's folder is deleted by hand, git still knows what was checked out in it. */
export async function lostCheckout(repository: Repository, path: string | undefined): Promise<Checkout | undefined> {
  if (!path || existsSync(path)) return undefined;
  return (await listCheckouts(repository)).find((checkout) => checkout.path === path);
}

/** Git files a worktree under the name that its folder first had, and for Jidoka's that is always one like this. */
export const ownName = /^jidoka-[0-9a-f]{12}$/;

/**
 * Whether Jidoka made the worktree at this very path. The board file may name any folder, so nothing else is trusted.
 */
export async function isOwnWorktree(repository: Repository, path: string | undefined): Promise<boolean> {
  if (!path) return false;
  try {
    const record = linkTarget(path, await readFile(join(path, ".git"), "utf8"));
    const registered = dirname(resolve(record, (await readFile(join(record, "gitdir"), "utf8")).trim()));
    const place = join(await realpath(dirname(path)), basename(path));
    return (
      ownName.test(basename(record)) &&
      (await realpath(dirname(dirname(record)))) === (await realpath(repository.common)) &&
      (await realpath(registered)) === place &&
      (await realpath(repository.checkout)) !== place
    );
  } catch {
    return false;
  }
}
