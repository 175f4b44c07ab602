import { randomUUID } from "node:crypto";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { type LandingOrder, land } from "../../src/git/landing/land";
import { openRepository } from "../../src/git/repository";
import { gitWorktrees } from "../../src/git/worktrees";
import { settingsSchema } from "../../src/model/settings";
import { type Task, taskSchema } from "../../src/model/task";
import { useEnvironment } from "./environment";
import { type Repo, repoAt } from "./repo";
import { type Files, scratch, writeFiles } from "./scratch";

/** Call it in a `describe`: git, as the product runs it, then reads none of this machine's configuration. */
export function useCleanGit(extra: () => Record<string, string> = () => ({})) {
  useEnvironment(() => ({
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_CONFIG_GLOBAL: join(scratch({ config: "" }), "config"),
    ...extra(),
  }));
}

export function addGitHook(repo: Repo, name: string, script: string) {
  addProgram(join(repo.path, ".git/hooks"), name, `#!/bin/sh\n${script}\n`);
}

export type Started = Task & { worktree: { branch: string; base: string; path: string; cwd: string }; dir: Repo };

/** Tasks with worktrees in a repository, without a board. */
export function tasksIn(folder: string, written: object = {}) {
  const settings = settingsSchema.parse(written);
  const worktrees = gitWorktrees(folder);
  let count = 0;

  const aTask = (fields: Partial<Task> = {}) => {
    const id = ++count;
    const place = { column: "doing", position: id, createdAt: 0, updatedAt: 0 };
    return taskSchema.parse({ id, uuid: randomUUID(), identifier: `W${id}`, title: `Task ${id}`, ...place, ...fields });
  };
  const ensure = async (task: Task, dependencies: Task[] = []): Promise<Started> => {
    const worktree = await worktrees.ensure(task, dependencies, settings);
    return { ...task, worktree, dir: repoAt(worktree.path) };
  };

  return {
    settings,
    worktrees,
    aTask,
    ensure,
    start: (fields?: Partial<Task>, dependencies?: Task[]) => ensure(aTask(fields), dependencies),
    /** A started task that has written these files and not committed them. */
    async writing(files: Files, fields?: Partial<Task>) {
      const task = await ensure(aTask(fields));
      task.dir.write(files);
      return task;
    },
    remove: (task: Task, deleteBranch = true) => worktrees.remove(task, { deleteBranch }, settings),
  };
}

/** Lands a task straight through `src/git`. Without `check` there are no gates. */
export async function landIn(
  folder: string,
  task: Pick<Started, "title" | "worktree">,
  order: Partial<LandingOrder<string>> = {},
) {
  return land(await openRepository(folder), {
    ...task.worktree,
    message: task.title,
    strategy: "squash",
    beforeTry: async () => {},
    beforeAdvance: async () => {},
    hasPassed: () => !order.check,
    check: async () => undefined,
    ...order,
  });
}

export function addProgram(folder: string, name: string, source: string) {
  writeFiles(folder, { [name]: source });
  chmodSync(join(folder, name), 0o755);
}
