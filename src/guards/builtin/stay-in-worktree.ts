import { type Check, deny } from "../guard";
import { realPath, treesAround } from "../places";

/** Claude Code makes these for subagents that are to work apart. They are no task's. */
export const subagentsWorktree = /[\\/]\.claude[\\/]worktrees[\\/]agent-\w+$/;

export const stayInWorktree: Check = {
  name: "Stay in the worktree",
  run({ call, guards, cwd, footprint }) {
    const own = guards.stayInWorktree && call.writes.length > 0 && treesAround(realPath(cwd))[0];
    if (!own) return undefined;
    for (const { real } of call.writes) {
      const tree = treesAround(real).find(({ repository }) => repository === own.repository);
      if (!tree || tree.root === own.root || subagentsWorktree.test(tree.root) || footprint.hasMade(tree.root))
        continue;
      return deny(
        `${real} is in another checkout of this repository, so it was not changed (jidoka.guards.stayInWorktree). ` +
          `Make the change in your own worktree, ${own.root}.`,
      );
    }
    return undefined;
  },
};
