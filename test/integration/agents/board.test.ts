import assert from "node:assert/strict";
import { aClaude, bash, repoAt, steps } from "../../support";
import { useProjects } from "../../support/runtime";

describe("Claude Code on a board", () => {
  const aProject = useProjects();
  const isIdle = ({ agentState }) => agentState === "idle";

  it("is asked once for all cards when the answer is Always Allow", async () => {
    const project = await aProject({ claude: await aClaude(steps(bash("git commit --allow-empty -m Mine"), "Done.")) });
    for (const title of ["One", "Two"]) await project.do.createTask({ title, column: "Executing" });
    for (const task of ["W1", "W2"]) await project.until(task, ({ session }) => session?.request?.rules);

    await project.do.answerRequest({ task: "W1", allow: true, always: true });
    assert.deepEqual(project.runtime.config.settings.agent.allow, ["Bash(git commit *)"]);
    await project.do.createTask({ title: "Three", column: "Executing" });
    for (const task of ["W1", "W2", "W3"]) {
      const { worktreePath } = await project.until(task, isIdle);
      assert.equal(repoAt(worktreePath).git("log", "-1", "--format=%s"), "Mine");
    }
  });

  it("gives its slot to a card that waits on another board, one agent for one card", async () => {
    const claude = await aClaude(() => "Done.");
    const settings = { agent: { maxConcurrentSessions: 2, yieldSeconds: 0.05 } };
    const first = await aProject({ claude, settings });
    const second = await aProject({ claude, settings, storage: first.storage });
    for (const title of ["Older", "Newer"]) {
      await first.until((await first.do.createTask({ title, column: "Executing" })).identifier, isIdle);
    }
    await second.do.createTask({ title: "Elsewhere", column: "Executing" });
    await second.until("W1", isIdle);
    assert.deepEqual([first.task("W1").agentState, first.task("W2").agentState], ["suspended", "idle"]);
  });

  it("gives its slot to a waiting card, but not behind an open menu, and comes back for a message", async () => {
    const claude = await aClaude(() => "Done.");
    const project = await aProject({ claude, settings: { agent: { maxConcurrentSessions: 1, yieldSeconds: 0.05 } } });
    await project.do.createTask({ title: "First", column: "Executing" });
    const { session } = await project.until("W1", isIdle);
    const tab = project.ports.agents.attach(
      session.process.id,
      { columns: 120, rows: 32 },
      { onData() {}, onExit() {} },
    );
    tab.write("\x1b[200~/help \x1b[201~\r");
    await project.until("W1", (task) => task.session.process.occupied === "dialog");
    await project.do.createTask({ title: "Second", column: "Executing" });
    await project.until("W2", ({ slot }) => slot?.refused);
    assert.equal(project.task("W1").session.process.askedToYield, undefined);

    tab.write("\x1b");
    await project.until("W2", isIdle);
    assert.match(project.task("W1").history.at(-1).text, /^Suspended the session to free its slot for W2/);

    await project.do.sendMessage({ task: "W1", text: "Once more." });
    await project.until("W1", (task) => isIdle(task) && task.messages.length === 0);
    assert.match(claude.model.requests.at(-1).prompts.join(), /^First.*Once more/s);
  });
});
