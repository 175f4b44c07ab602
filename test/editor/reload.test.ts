import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { aRepo, scratch, until } from "../support";
import { type Editor, useEditor } from "../support/editor";

describe("a window in a browser", () => {
  const repo = aRepo();
  const gatePid = join(scratch(), "pid");
  const settings = {
    "jidoka.agent.default": "echo",
    "jidoka.agent.profiles": { echo: { command: "sh", args: ["-c", 'echo "agent $$ is up"; exec cat'] } },
    "jidoka.gates": { after_doing: [{ type: "script", command: `echo $$ > '${gatePid}'; exec sleep 999` }] },
  };
  let editor: Editor;

  useEditor(
    () => ({ folder: repo.path, settings }),
    (started) => (editor = started).openBoard(),
  );

  const agentLine = () => until(async () => (await editor.terminalText("W1")).match(/agent \d+ is up/)?.[0]);
  const isRunning = (pid: number) => editor.processes().some((process) => process.pid === pid);

  it("keeps its board while it is in the background and slow to answer", async () => {
    await editor.createTask({ title: "Before" });
    await editor.page.evaluate(
      "document.hasFocus = () => false; document.dispatchEvent(new Event('visibilitychange'))",
    );
    await until(() => editor.evaluate((api) => !api.window.state.focused));
    const wake = await editor.page.evaluateHandle(() => {
      const { send } = WebSocket.prototype;
      const held: (() => void)[] = [];
      WebSocket.prototype.send = function (data) {
        held.push(() => send.call(this, data));
      };
      return () => {
        WebSocket.prototype.send = send;
        for (const release of held) release();
      };
    });
    repo.write({ ".jidoka/owner.question": "" });
    await until(() => !existsSync(join(repo.path, ".jidoka", "owner.question")));
    assert.equal(JSON.parse(repo.read(".jidoka/owner.json")).window, "open");
    await wake.evaluate((call) => call());
  });

  it("has the board, its agent and its API after a reload that the old extension host outlives", async () => {
    await editor.command("jidoka.moveTask", { task: "W1", column: "executing" });
    const agent = await agentLine();
    const { url, token } = await editor.command<{ url: string; token: string }>("jidoka.getApi");
    editor.command("jidoka.moveTask", { task: "W1", column: "code-review" }).catch(() => {});
    const gate = await until(() => Number(readFileSync(gatePid, "utf8")));
    const oldHost = await editor.evaluate(() => process.pid);
    assert.ok(isRunning(gate));

    await editor.reloadPage();
    await editor.createTask({ title: "After" });
    assert.ok(isRunning(oldHost));
    assert.equal(await agentLine(), agent);
    await until(async () => !isRunning(gate) && /interrupted/.test((await editor.task("W1")).error));
    await until(async () => {
      const response = await fetch(`${url}/api/tasks/W2`, { headers: { authorization: `Bearer ${token}` } });
      return (await response.json()).data.title === "After";
    });
  });
});
