import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { git, resolve } from "../git";
import type { Checkout } from "../repository";

/** A sentence about what the user is in the middle of on a branch. Each of these goes wrong if the branch moves. */
export async function unfinishedOn(checkouts: Checkout[], branch: string): Promise<string | undefined> {
  for (const checkout of checkouts) {
    const { path, head } = checkout;
    if (!head || (checkout.branch && checkout.branch !== branch) || !existsSync(path)) continue;
    const gitFolder = await git(path, ["rev-parse", "--absolute-git-dir"]);
    const read = (name: string): Promise<string> => readFile(join(gitFolder, name), "utf8").catch(() => "");
    const rebased = (await read("rebase-merge/head-name")) || (await read("rebase-apply/head-name"));
    if (rebased.trim() === `refs/heads/${branch}`) return `${branch} is being rebased in ${path}.`;
    if (!checkout.branch) continue;

    // Between two commits of a series, only its list of steps is there.
    const series = await read("sequencer/todo");
    const underWay = {
      "A git am": existsSync(join(gitFolder, "rebase-apply")),
      "A merge": existsSync(join(gitFolder, "MERGE_HEAD")),
      "A revert": series.startsWith("revert") || (await isSet(path, "REVERT_HEAD")),
      "A cherry-pick": series !== "" || (await isSet(path, "CHERRY_PICK_HEAD")),
    };
    const [operation] = Object.entries(underWay).find(([, isUnderWay]) => isUnderWay) ?? [];
    if (operation) return `${operation} is under way on ${branch} in ${path}.`;
  }
  return undefined;
}

/** In a reftable these are not files. */
async function isSet(path: string, ref: string): Promise<boolean> {
  return (await resolve(path, ref)) !== undefined;
}
