import type { Strategy } from "../../model/changes";
import { internalCommit, mergeCommits, userCommit } from "../commits";
import { git, gitList, treeOf } from "../git";
import { hadConflicts } from "../markers";
import type { Judge } from "./judge";

interface Combination {
  /** The base branch's commit, and the same as the task's work sees it. */
  tip: string;
  base: string;
  head: string;
  /** The two merged. */
  tree: string;
  message: string;
}

/** The commit that the base moves to. Whatever the strategy, it descends from `tip` and has exactly `tree`. */
export async function combine(
  folder: string,
  asked: Strategy,
  combination: Combination,
  judge?: Judge,
): Promise<string> {
  const { tip, base, head, tree, message } = combination;
  // A commit with conflict markers stays out of the base's history too.
  const strategy = asked !== "squash" && (await hadConflicts(folder, base, head)) ? "squash" : asked;
  const rebased = strategy === "rebase" && (await replay(folder, combination));
  const kept = strategy === "merge" ? head : rebased;
  if (judge && kept) {
    const commits = await gitList(folder, ["rev-list", "--reverse", "--topo-order", `${tip}..${kept}`]);
    for (const commit of commits) await judge.existing(commit);
  }
  if (rebased) return rebased;
  const parts = { tree, parents: strategy === "merge" ? [tip, head] : [tip], message };
  return userCommit(folder, { ...parts, message: (await judge?.planned(parts)) ?? message });
}

/**
 * Rebases without a checkout. Resolves with nothing if the commits do not add up to the merged tree, as happens when a
 * conflict was settled in a merge; a squash then keeps that decision.
 */
async function replay(folder: string, { tip, base, head, tree }: Combination): Promise<string | undefined> {
  const commits = await gitList(folder, [
    "rev-list",
    "--reverse",
    "--topo-order",
    "--no-merges",
    "--parents",
    `${base}..${head}`,
  ]);
  let onto: string | undefined = tip;
  for (const line of commits) {
    const [commit = "", parent] = line.split(" ");
    onto = parent === onto ? commit : parent && (await pick(folder, commit, parent, onto));
    if (!onto) return undefined;
  }
  return (await treeOf(folder, onto)) === tree ? onto : undefined;
}

async function pick(folder: string, commit: string, parent: string, onto: string): Promise<string | undefined> {
  const before = await treeOf(folder, onto);
  // Giving both sides this parent makes it the merge base, and that is all a cherry-pick is.
  const ours = await internalCommit(folder, { tree: before, parents: [parent], message: "Rebase" });
  const { tree, conflicts } = await mergeCommits(folder, ours, commit);
  if (conflicts.length > 0) return undefined;
  if (tree === before) return onto;
  const details = await git(folder, ["log", "-1", "--no-show-signature", "--format=%an%x00%ae%x00%aI%x00%B", commit]);
  const [name = "", email = "", date = "", message = ""] = details.split("\0");
  const author = { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: date };
  return userCommit(folder, { tree, parents: [onto], message: message.trimEnd() }, author);
}
