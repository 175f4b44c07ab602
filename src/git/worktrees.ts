import type { Worktrees } from "../runtime/ports";
import { summarize, unifiedDiff } from "./diff";
import { recoverLandings } from "./landing/journal";
import { land } from "./landing/land";
import { Lookahead } from "./lookahead";
import { openRepository, type Repository } from "./repository";
import { unseenFiles } from "./unseen";
import { compareWithBase } from "./work";
import { ensureWorktree } from "./worktree/ensure";
import { findIgnored } from "./worktree/ignored";
import { relink } from "./worktree/moved";
import { removeWorktree } from "./worktree/remove";
import { inspectAhead } from "./worktree/spare";

/** The worktrees of the repository that `folder` is in. It is looked up each time, so a later `git init` counts. */
export function gitWorktrees(folder: string, log: (line: string) => void = () => {}): Worktrees {
  const ahead = new Lookahead<Repository>();
  return {
    expect(settings) {
      // Whatever is wrong, `ensure` will say.
      ahead
        .start(folder, openRepository(folder))
        .then((repository) => inspectAhead(repository, settings))
        .catch(() => {});
    },
    async ensure(task, dependencies, settings) {
      const repository = await (ahead.take(folder) ?? openRepository(folder));
      const worktree = await ensureWorktree(repository, task, dependencies, settings);
      if (worktree.path !== task.worktree?.path)
        log(`${task.identifier} works on ${worktree.branch} in ${worktree.path}`);
      return worktree;
    },
    async remove(task, options, settings) {
      const { worktree } = task;
      if (!worktree) return undefined;
      const repository = await openRepository(folder);
      const path = (worktree.path && (await relink(repository, worktree.path, settings))) ?? worktree.path;
      const saved = await removeWorktree(repository, { ...task, worktree: { ...worktree, path } }, options);
      if (saved) log(`The work of ${task.identifier} is saved as ${saved}`);
      return saved;
    },
    async changes(worktree) {
      const repository = await openRepository(folder);
      return summarize(repository.checkout, await compareWithBase(repository, worktree));
    },
    async diff(worktree, maxLength) {
      const repository = await openRepository(folder);
      return unifiedDiff(repository.checkout, await compareWithBase(repository, worktree), maxLength);
    },
    unseenFiles: (seen, now) => unseenFiles(folder, seen, now),
    ignoredFiles: async (path) => (await findIgnored(await openRepository(folder), path)).kept,
    land: async (order) => land(await openRepository(folder), order),
    repairCheckouts: async () => recoverLandings(await openRepository(folder)),
  };
}
