import { existsSync } from "node:fs";
import { cp, rm, rmdir } from "node:fs/promises";
import { isAbsolute, join, relative, sep } from "node:path";
import { gitList } from "../git";
import type { Repository } from "../repository";

/**
 * Husky and its like generate ignored files in the folder that `core.hooksPath` names. Git looks for that folder in each
 * worktree, and silently runs no hook where it is missing.
 */
export async function copyGeneratedHooks({ checkout, hooks }: Repository, path: string): Promise<void> {
  const folder = relative(checkout, hooks);
  if (!folder || isAbsolute(folder) || folder.split(sep).some((part) => /^(\.\.|\.git|node_modules)$/.test(part)))
    return;
  const ignored = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--", folder];
  const generated = await gitList(checkout, ignored, { env: { GIT_LITERAL_PATHSPECS: "1" } });
  const missing = generated.filter((file) => !existsSync(join(path, file)));
  if (missing.length === 0) return;
  for (const file of missing)
    await cp(join(checkout, file), join(path, file), { recursive: true, verbatimSymlinks: true });
  // Such a folder ignores itself, so only now can git tell what would be committed with the task's work.
  const kept = await gitList(path, ["check-ignore", "-z", "--stdin"], { input: missing.join("\0"), answers: [1] });
  for (const file of missing.filter((name) => !kept.includes(name))) await rm(join(path, file), { force: true });
  // An empty folder would pass for the worktree's own hooks.
  await rmdir(join(path, folder)).catch(() => {});
}
