import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { scratch } from "../../support";
import { useProjects } from "../../support/runtime";

describe("a repository that another user owns", () => {
  const aProject = useProjects();
  const saved = { ...process.env };
  afterEach(() => {
    for (const name of ["GIT_TEST_ASSUME_DIFFERENT_OWNER", "GIT_CONFIG_GLOBAL"]) {
      if (saved[name] === undefined) delete process.env[name];
      else process.env[name] = saved[name];
    }
  });

  it("is named on the card with the command that makes git trust it", async () => {
    const columns = [
      { id: "todo", name: "Todo", role: "backlog" },
      { id: "build", name: "Build", role: "doing", autoSpawn: false, hooks: [{ type: "create-worktree" }] },
    ];
    const project = await aProject({ settings: { columns } });
    // Git's own switch for its tests, since only root can give a folder away.
    process.env.GIT_TEST_ASSUME_DIFFERENT_OWNER = "1";
    process.env.GIT_CONFIG_GLOBAL = join(scratch(), "config");
    await project.do.createTask({ title: "a", column: "build" });
    const { error, worktreeUnavailable } = await project.until("W1", (task) => task.error);
    assert.match(error, /another user owns it and it is not listed in safe\.directory/);
    assert.ok(!worktreeUnavailable, "giving up worktrees is not the way out");
    assert.match(String((await project.do.detectProject({})).problems), /safe\.directory/);

    execFileSync("sh", ["-c", /run `(.+)`/.exec(error)[1]]);
    execFileSync("git", ["status"], { cwd: project.repo.path });
  });
});
