import assert from "node:assert/strict";
import { renameSync, rmSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { condaPrograms } from "../../../scripts/tools/conda";
import { git } from "../../../src/git/git";
import { openRepository } from "../../../src/git/repository";
import { watchRef } from "../../../src/git/watch";
import { scratch, until, writeFiles } from "../../support";
import { addProgram, landIn, tasksIn, useCleanGit } from "../../support/git";

describe("the newest git, with a reftable, SHA-256 and relative worktree links", function () {
  this.timeout(120_000);
  let bin: string;
  before(async function () {
    bin = (await condaPrograms.newestGit()) ?? this.skip();
  });
  useCleanGit(() => ({ PATH: `${bin}${delimiter}${process.env.PATH}` }));

  async function aProject() {
    const folder = join(scratch({ "repo/README.md": "# Sample\n" }), "repo");
    await git(folder, ["init", "--initial-branch=main", "--ref-format=reftable", "--object-format=sha256"]);
    const config = { "user.name": "Test", "user.email": "test@example.com", "worktree.useRelativePaths": "true" };
    for (const entry of Object.entries(config)) await git(folder, ["config", ...entry]);
    await git(folder, ["add", "--all"]);
    await git(folder, ["commit", "--message=Start"]);
    return { folder, task: await tasksIn(folder).writing({ draft: "1" }) };
  }

  it("lands a task, and names the lock that a dead git left in the way", async () => {
    const { folder, task } = await aProject();
    const lock = ".git/reftable/tables.list.lock";
    await git(task.worktree.path, ["add", "--all"]);
    await git(task.worktree.path, ["commit", "--message=Draft"]);
    writeFiles(folder, { [lock]: "" });
    await assert.rejects(landIn(folder, task), { message: new RegExp(`holds ${lock}. If none is running`) });
    rmSync(join(folder, lock));
    await landIn(folder, task);
    assert.deepEqual([await git(folder, ["show", "main:draft"]), await git(folder, ["status", "--short"])], ["1", ""]);
  });

  it("shows an unchecked commit to the hooks, also to one that is only in the configuration", async () => {
    const { folder, task } = await aProject();
    const { path } = task.worktree;
    task.dir.write({ "app/index.js": "" });
    await git(path, ["init", "app"]);
    await git(path, ["add", "draft"]);
    await git(path, ["commit", "--message=Draft"]);
    const tools = scratch();
    addProgram(tools, "check", "#!/bin/sh\n! git diff --cached --name-only | grep draft\n");
    await git(folder, ["config", "hook.check.event", "pre-commit"]);
    await git(folder, ["config", "hook.check.command", join(tools, "check")]);
    await assert.rejects(landIn(folder, task), /pre-commit refused the commit for main: draft$/);
    await assert.rejects(landIn(folder, task, { strategy: "merge" }), /refused the commit \w+, "Draft": draft$/);
    assert.equal(await git(path, ["branch", "--show-current"]), task.worktree.branch);
  });

  it("keeps a task's uncommitted work when the project is moved with its worktrees", async () => {
    const { folder, task } = await aProject();
    const parent = `${dirname(folder)}-moved`;
    renameSync(dirname(folder), parent);
    const { worktree } = await tasksIn(join(parent, "repo")).ensure(task);
    assert.equal(await git(worktree.path, ["status", "--porcelain"]), "?? draft");
  });

  it("tells of a commit on the base, but not of one on a task's branch", async () => {
    const { folder, task } = await aProject();
    const watching = new AbortController();
    let moves = 0;
    await watchRef(await openRepository(folder), "refs/heads/main", watching.signal, () => moves++);
    for (const cwd of [task.worktree.path, folder]) await git(cwd, ["commit", "--allow-empty", "--message=More"]);
    await until(() => moves > 0, "the base to move");
    watching.abort();
    assert.equal(moves, 1);
  });
});
