import { mkdir } from "node:fs/promises";
import { basename, resolve } from "node:path";
import type { Settings } from "../../model/settings";
import { git, withoutHooks } from "../git";
import { exclusively, type Repository } from "../repository";
import { addBlank, discard, ensureRoot } from "./blank";
import { furnish, type Place } from "./create";
import { branchName } from "./names";
import { chooseBase } from "./start-point";

/** A worktree like a new task's. It keeps a blank one's name, by which Clean Up finds it after a crash. */
export async function addTrialWorktree(
  repository: Repository,
  settings: Settings,
): Promise<Place & { base: string; release(keep: () => Promise<boolean>): Promise<void> }> {
  const { base, tip, branches } = await chooseBase(repository, settings.worktree.baseBranch.trim());
  const path = await addBlank(repository, await ensureRoot(repository, settings), tip);
  const cwd = resolve(path, repository.prefix);
  const branch = branchName(settings.worktree.branchPrefix, basename(path).replace("jidoka", "trial"), branches);
  /** `keep` gets it as a blank worktree again, and says whether it has a use for it. */
  const release = async (keep?: () => Promise<boolean>): Promise<void> => {
    const isKept = await git(path, ["switch", "--detach"], { config: [withoutHooks] })
      .then(() => keep?.())
      .catch(() => false);
    if (!isKept) await discard(repository, path);
    await git(repository.checkout, ["update-ref", "-d", `refs/heads/${branch}`]);
  };
  try {
    await exclusively(repository, () => git(path, ["switch", "--create", branch], { config: [withoutHooks] }));
    await mkdir(cwd, { recursive: true });
    await furnish(repository, path, { settings, commit: tip });
    return { path, cwd, branch, base, release };
  } catch (error) {
    await release();
    throw error;
  }
}

/** A blank worktree at another's HEAD, with the files of `tree` staged, and furnished like a new task's. */
export async function addCopyOf(
  repository: Repository,
  work: { path: string; tree: string },
  settings: Settings,
): Promise<{ path: string; cwd: string; release(): Promise<void> }> {
  const commit = await git(work.path, ["rev-parse", "HEAD"]);
  const path = await addBlank(repository, await ensureRoot(repository, settings), commit);
  const cwd = resolve(path, repository.prefix);
  const release = (): Promise<void> => discard(repository, path);
  try {
    await git(path, ["read-tree", "--reset", "-u", "--no-recurse-submodules", work.tree], { config: [withoutHooks] });
    await mkdir(cwd, { recursive: true });
    await furnish(repository, path, { settings, commit });
    return { path, cwd, release };
  } catch (error) {
    await release();
    throw error;
  }
}
