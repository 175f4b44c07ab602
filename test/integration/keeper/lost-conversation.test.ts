import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { hasLostConversation } from "../../../src/engine/sessions/lost";
import { aClaude, steps, write } from "../../support";
import { useProjects } from "../../support/runtime";
import { columnsWith } from "../../support/scenario";

describe("A conversation that Claude Code has deleted", () => {
  const aProject = useProjects();

  it("is replaced when the person asks, with a hand-over and every message, and the hook that waited goes on", async () => {
    const claude = await aClaude(steps(write("hello.txt", "hello\n"), "I wrote hello.txt."));
    const hooks = [{ type: "execute-ai" }, { type: "move-task", target: "hold" }];
    const project = await aProject({ claude, settings: { columns: columnsWith({ check: { hooks } }) } });
    await project.do.createTask({ title: "Say hello", column: "build" });
    await project.until("W1", (task) => task.session?.lastTurn === "done");
    await project.do.moveTask({ task: "W1", column: "hold" });
    await project.until("W1", (task) => task.agentState === "suspended");
    rmSync(join(claude.home, ".claude", "projects"), { recursive: true });

    claude.model.script = () => "Done.";
    for (const text of ["Add a comma.", "And a full stop."]) await project.do.sendMessage({ task: "W1", text });
    await project.do.moveTask({ task: "W1", column: "check" });
    const stopped = await project.until("W1", (task) => task.error && !task.arriving);
    assert.ok(hasLostConversation(project.runtime.board.tasks[0]), stopped.error);
    assert.deepEqual([stopped.column, stopped.messages.length, stopped.slot], ["check", 2, undefined]);

    await project.do.retryTask({ task: "W1" });
    await project.until("W1", (task) => task.column === "hold");
    const [first, ...rest] = claude.model.requests.at(-1).prompts.map((prompt) => prompt.trim());
    assert.match(first, /^Say hello.*Hand-over.*- hello\.txt.*I wrote hello\.txt\..*Add a comma\.$/s);
    assert.deepEqual(rest, ["And a full stop."]);
  });
});
