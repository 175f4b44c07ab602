import type { Snapshot } from "../model/changes";
import { changedPaths, since } from "./diff";

/** The files in which work differs from what a person saw of it, apart from what its base has brought in since. */
export async function unseenFiles(checkout: string, seen: Partial<Snapshot>, now: Snapshot): Promise<string[]> {
  if (seen.tree === now.tree) return [];
  const whole = { from: now.from ?? now.tree, tree: now.tree };
  const news = seen.tree && (await since(checkout, { tree: seen.tree, from: seen.from ?? whole.from }, whole));
  return changedPaths(checkout, news || whole);
}
