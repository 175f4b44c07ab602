import assert from "node:assert/strict";
import { join } from "node:path";
import { aRepo, type Repo, repoAt, scratch } from "../../support";
import { landIn, tasksIn, useCleanGit } from "../../support/git";

function aClone(origin: Repo): Repo {
  const clone = repoAt(join(scratch(), "clone"));
  origin.git("clone", "--config=user.name=Test", "--config=user.email=test@example.com", ".", clone.path);
  return clone;
}

describe("a task's base", () => {
  useCleanGit();

  for (const name of ["refs/heads/main", "heads/main", "Main", "HEAD", "origin", "origin/main", "@{upstream}"]) {
    it(`is main when it is called ${name}, at the start or later`, async () => {
      const repo = aClone(aRepo());
      const { writing, worktrees } = tasksIn(repo.path);
      const task = await writing({ a: "a" }, { baseBranch: name });
      assert.equal(task.worktree.base, "main");
      const worktree = { ...task.worktree, base: name };
      if (!/HEAD|@/.test(name)) assert.deepEqual((await worktrees.changes(worktree)).paths, ["a"]);
      await landIn(repo.path, { ...task, worktree });
      assert.deepEqual([repo.read("a"), repo.git("status", "--porcelain")], ["a", ""]);
    });
  }

  it("is the branch, where a tag has the same name", async () => {
    const repo = aRepo();
    repo.git("tag", "main");
    repo.commit({ newer: "x" });
    const task = await tasksIn(repo.path).writing({ a: "a" }, { baseBranch: "main" });
    await landIn(repo.path, task);
    assert.deepEqual([task.dir.read("newer"), repo.read("a")], ["x", "a"]);
  });

  it("may be a tag or a commit, which can be started from and not landed on", async () => {
    const repo = aRepo({ file: "old" });
    repo.git("tag", "--message=One", "v1");
    const old = repo.git("rev-parse", "HEAD");
    repo.commit({ file: "new" });
    const { start } = tasksIn(repo.path);
    for (const baseBranch of ["v1", old.slice(0, 8), "main~1"]) {
      const task = await start({ baseBranch });
      assert.deepEqual([task.dir.read("file"), task.worktree.base], ["old", old]);
      await assert.rejects(landIn(repo.path, task), /started from a commit, not a branch/);
    }
  });

  it("is the remote's commit when the local branch is ahead", async () => {
    const repo = aClone(aRepo({ file: "pushed" }));
    repo.commit({ file: "local" });
    const task = await tasksIn(repo.path).writing({ a: "a" }, { baseBranch: "origin/main" });
    assert.equal(task.dir.read("file"), "pushed");
    await landIn(repo.path, task);
    assert.deepEqual([repo.read("file"), repo.read("a")], ["local", "a"]);
  });

  it("is the remote's commit when the local branch is behind, and takes the work once that has caught up", async () => {
    const origin = aRepo({ file: "old" });
    const repo = aClone(origin);
    origin.commit({ file: "new" });
    repo.git("fetch");
    const { writing, worktrees } = tasksIn(repo.path);
    const task = await writing({ a: "a" }, { baseBranch: "origin/main" });
    assert.deepEqual([task.dir.read("file"), (await worktrees.changes(task.worktree)).paths], ["new", ["a"]]);
    await assert.rejects(landIn(repo.path, task), /commits of origin\/main that main lacks/);

    repo.git("merge", "origin/main");
    await landIn(repo.path, task);
    assert.deepEqual([repo.read("a"), (await worktrees.changes(task.worktree)).paths], ["a", []]);
  });

  /** With `side`, and the last commit but one, in conflict with main. */
  function aRepoWithConflicts() {
    const repo = aRepo({ file: "start\n" });
    repo.git("switch", "-c", "side");
    repo.commit({ file: "side\n" });
    repo.git("switch", "main");
    for (const file of ["one\n", "two\n"]) repo.commit({ file });
    return repo;
  }

  for (const [command, said, target] of [
    ["merge", /A merge is under way on main in/, "side"],
    ["rebase", /main is being rebased in/, "side"],
    ["cherry-pick", /A cherry-pick is under way on main in/, "side"],
    ["revert", /A revert is under way on main in/, "HEAD~"],
    ["am", /A git am is under way on main in/, undefined],
  ] as const) {
    it(`does not move during the user's git ${command}, and takes the work afterwards`, async () => {
      const repo = aRepoWithConflicts();
      const task = await tasksIn(repo.path).writing({ a: "a" });
      const argument = target ?? repo.git("format-patch", "-1", "-o", scratch(), "side");
      assert.throws(() => repo.git(command, argument));
      await assert.rejects(landIn(repo.path, task), { code: "busy", message: said });
      await landIn(repo.path, task, { onWait: () => void repo.git(command, "--abort") });
      assert.equal(repo.read("a"), "a");
    });
  }

  it("waits for what the user begins while the gates run, until the landing is cancelled", async () => {
    const repo = aRepoWithConflicts();
    const task = await tasksIn(repo.path).writing({ a: "a" });
    const cancel = new AbortController();
    const landing = landIn(repo.path, task, {
      signal: cancel.signal,
      async check() {
        assert.throws(() => repo.git("cherry-pick", "side", "side~"));
        repo.commit({ file: "settled\n" }, "Settled");
        return undefined;
      },
      onWait: () => cancel.abort(),
    });
    await assert.rejects(landing, /aborted/);
    assert.equal(repo.git("log", "-1", "--format=%s"), "Settled");
  });
});
