import assert from "node:assert/strict";
import { aClaude, steps, write } from "../../support";
import { useProjects } from "../../support/runtime";
import { columnsWith } from "../../support/scenario";

describe("A model that answers 429 during execute-ai", () => {
  const aProject = useProjects();

  it("keeps the card where it is, until Retry has built the work", async () => {
    const claude = await aClaude(() => ({ status: 429, message: "Slow down" }));
    claude.env.CLAUDE_CODE_MAX_RETRIES = "1";
    const hooks = [{ type: "execute-ai" }, { type: "move-task", target: "hold" }];
    const project = await aProject({ claude, settings: { columns: columnsWith({ build: { hooks } }) } });
    await project.do.createTask({ title: "Say hello", column: "build" });
    const { column, error } = await project.until("W1", (task) => task.error && !task.arriving);
    assert.equal(column, "build");
    assert.match(error, /429/);

    claude.model.script = steps(write("hello.txt", "hello"));
    await project.do.retryTask({ task: "W1" });
    await project.until("W1", (task) => task.column === "hold" && task.changes?.files === 1);
  });
});
