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
