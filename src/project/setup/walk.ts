import type { Stats } from "node:fs";
import { lstat, readdir } from "node:fs/promises";
import { join } from "node:path";

/** Visits every file and link at or under `paths`. Links are not followed, and what vanishes meanwhile is passed over. */
export async function walk(paths: string[], visit: (path: string, stats: Stats) => unknown): Promise<void> {
  const folders: string[] = [];
  await Promise.all(
    paths.map(async (path) => {
      const stats = await lstat(path).catch(() => undefined);
      if (stats?.isDirectory()) folders.push(path);
      else if (stats) await visit(path, stats);
    }),
  );
  for (const folder of folders) {
    const names = await readdir(folder).catch(() => []);
    await walk(
      names.map((name) => join(folder, name)),
      visit,
    );
  }
}
