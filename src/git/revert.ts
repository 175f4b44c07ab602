import { internalCommit, mergeCommits, userCommit } from "./commits";
import { changedPaths, type Range } from "./diff";
import { git, gitList, isAncestor, treeOf } from "./git";
import { exclusively, type Repository } from "./repository";
import { branchName } from "./worktree/names";

/** How many of the later commits to the same files are gone back past, one by one. */
const mostStarts = 50;

export interface Reversal {
  /** The commit of the base on which the work can be taken out without a conflict. */
  start: string;
  /** That commit's files, without the work. */
  tree: string;
  /** How many of the landings that is, from the newest. */
  count: number;
}

/**
 * Takes landings, given newest first, out of the base. This goes by content, so it holds for any way of landing and for
 * a base that was rebased since. Where later commits conflict, the reversal starts before them, and so conflicts with its
 * base as any branch would. Resolves with nothing if the base holds none of the work.
 */
export async function reverse(folder: string, tip: string, landings: Range[]): Promise<Reversal | undefined> {
  const [newest, ...earlier] = landings;
  if (!newest) return undefined;
  let best: Reversal | undefined;
  for (const start of await startsFor(folder, tip, landings)) {
    const files = await treeOf(folder, start);
    let tree = await undo(folder, files, newest);
    if (tree === files) break;
    if (!tree) continue;
    let count = 1;
    for (const landing of earlier) {
      const next = await undo(folder, tree, landing);
      if (!next) break;
      tree = next;
      count++;
    }
    if (count > (best?.count ?? 0)) best = { start, tree, count };
    if (count === landings.length) break;
  }
  if (best) return best;
  const rest = await reverse(folder, tip, earlier);
  return rest && { ...rest, count: rest.count + 1 };
}

/** The tip, and then the base as it was before each commit that touched these files. */
async function startsFor(folder: string, tip: string, landings: Range[]): Promise<string[]> {
  const paths = new Set<string>();
  for (const landing of landings) for (const path of await changedPaths(folder, landing)) paths.add(path);
  const input = `${[tip, "--", ...paths].join("\n")}\n`;
  const options = { input, env: { GIT_LITERAL_PATHSPECS: "1" } };
  const log = ["rev-list", "--first-parent", "--min-parents=1", `--max-count=${mostStarts}`, "--stdin"];
  const before = (await gitList(folder, log, options)).map((commit) => `${commit}^`);
  const landed = landings[0]?.tree;
  return [tip, ...before, ...(landed && (await isAncestor(folder, landed, tip)) ? [landed] : [])];
}

/** Resolves with nothing if there is a conflict. `merge-tree` takes no merge base before git 2.40, so one is made. */
async function undo(folder: string, files: string, { from, tree }: Range): Promise<string | undefined> {
  const commit = (of: string, ...parents: string[]): Promise<string> =>
    internalCommit(folder, { tree: `${of}^{tree}`, parents, message: "Revert" });
  const landed = await commit(tree);
  const [ours, theirs] = await Promise.all([commit(files, landed), commit(from, landed)]);
  const merge = await mergeCommits(folder, ours, theirs);
  return merge.conflicts.length > 0 ? undefined : merge.tree;
}

/** Commits a reversal to a new branch, and resolves with its name. */
export async function branchOff(
  repository: Repository,
  { start, tree }: Reversal,
  { prefix, slug, message }: { prefix: string; slug: string; message: string },
): Promise<string> {
  const { checkout } = repository;
  const commit = await userCommit(checkout, { tree, parents: [start], message });
  return exclusively(repository, async () => {
    const taken = await gitList(checkout, ["for-each-ref", "--format=%(refname:lstrip=2)", "refs/heads"]);
    const branch = branchName(prefix, slug, taken);
    await git(checkout, ["update-ref", `refs/heads/${branch}`, commit, ""]);
    return branch;
  });
}
