import { basename } from "node:path";
import type { Settings } from "../../model/settings";
import { toolVariables } from "../../project/variables";

interface Place {
  id: string;
  port?: number;
  worktree?: { path?: string; cwd?: string; branch: string; base: string };
}

/** The ports, and the variables that the scripts of another tool expect. */
export function projectEnvironment(
  folder: string,
  { worktree: { scriptsFrom } }: Settings,
  { id, port, worktree }: Place,
): Record<string, string> {
  if (port === undefined) return {};
  const { path = folder, cwd = path, branch = "", base = "" } = worktree ?? {};
  const facts = { checkout: folder, worktree: cwd, name: basename(path), branch, base, taskId: id, port };
  return { ...(scriptsFrom && toolVariables(scriptsFrom, facts)), PORT: String(port), JIDOKA_PORT: String(port) };
}
