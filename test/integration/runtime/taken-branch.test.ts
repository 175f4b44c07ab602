import assert from "node:assert/strict";
import { useProjects } from "../../support/runtime";

describe("a gate that needs the branch of the checkout", () => {
  const aProject = useProjects();

  async function stoppedBy(command: string, asColumnGate = false) {
    const gates = [{ type: "script", command }];
    const columns = [
      { id: "todo", name: "Todo", role: "backlog" },
      { id: "build", name: "Build", role: "doing", autoSpawn: false, gates: asColumnGate ? gates : [] },
    ];
    const project = await aProject({ settings: { columns, gates: { before_doing: asColumnGate ? [] : gates } } });
    await project.do.createTask({ title: "a" });
    const { reason } = await project.do.moveTask({ task: "W1", column: "build" });
    return { reason, isOffered: project.task("W1").runs.some(({ needsCheckout }) => needsCheckout) };
  }

  for (const command of ["git switch main", "git branch -f main HEAD", "git fetch . HEAD:main"]) {
    it(`says why \`${command}\` failed, and offers the checkout`, async () => {
      const { reason, isOffered } = await stoppedBy(command);
      assert.match(reason, /cannot use the branch main in a worktree.*jidoka\.gateDirectory/);
      assert.ok(isOffered);
    });
  }

  it("offers nothing for a column's gate, which the setting does not move", async () => {
    const { reason, isOffered } = await stoppedBy("git checkout main", true);
    assert.deepEqual([/cannot use the branch main/.test(reason), isOffered], [true, false]);
  });

  it("does not blame the worktree for a branch that does not exist", async () => {
    assert.doesNotMatch((await stoppedBy("git checkout nowhere")).reason, /worktree/);
  });
});
