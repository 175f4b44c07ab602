import { existsSync } from "node:fs";
import { join } from "node:path";
import { git, gitList, isAncestor, resolve } from "./git";

export const submoduleMode = "160000";

/** Checks out the commits that the worktree's index names: in all submodules, or in `only` these. */
export async function updateSubmodules(path: string, only: string[] = []): Promise<void> {
  if (!existsSync(join(path, ".gitmodules"))) return;
  await git(path, ["submodule", "update", "--init", "--recursive", "--", ...only]);
}

/**
 * A merge moves a submodule's pointer and not its files. Committing the worktree as it is would move the pointer back.
 */
export async function catchUpSubmodules(path: string): Promise<void> {
  if (!existsSync(join(path, ".gitmodules"))) return;
  const fields = (await gitList(path, ["diff-files", "-z", "--ignore-submodules=dirty", "--diff-filter=M"])).values();
  for (const field of fields) {
    const [, mode, recorded = ""] = field.split(" ");
    const name = fields.next().value ?? "";
    if (mode !== submoduleMode) continue;
    const folder = join(path, name);
    const isBehind = !(await resolve(folder, `${recorded}^{commit}`)) || (await isAncestor(folder, "HEAD", recorded));
    if (isBehind) await updateSubmodules(path, [name]);
  }
}

/**
 * Submodules and repositories inside a worktree that hold work which exists nowhere else. A ref of the outer repository
 * cannot keep it, and it would be deleted with the worktree.
 */
export async function nestedWork(path: string, tree: string): Promise<string[]> {
  const found: string[] = [];
  for (const entry of await gitList(path, ["ls-tree", "-r", "-d", "-z", tree])) {
    const name = entry.slice(entry.indexOf("\t") + 1);
    const folder = join(path, name);
    if (!entry.startsWith(submoduleMode) || !existsSync(join(folder, ".git"))) continue;
    // A commit that no branch of the remote has was fetched by its id.
    const elsewhere = ["--remotes", "--tags", "FETCH_HEAD"];
    const unpushed = ["rev-list", "-1", "--ignore-missing", "--all", "--not", ...elsewhere, "--"];
    if ((await git(folder, ["status", "--porcelain"])) || (await git(folder, unpushed))) found.push(name);
  }
  return found;
}
