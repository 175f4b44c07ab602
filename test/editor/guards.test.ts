import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { aClaude, aRepo, bash, steps, until, write, writeFiles } from "../support";
import { type Editor, useEditor } from "../support/editor";
import { hooksOn } from "../support/judge";

describe("guards in the editor", () => {
  const long = `rm -rf build && ${"echo still tidying up && ".repeat(20)}rm -r draft`;
  let editor: Editor;
  useEditor(
    async () => {
      const claude = await aClaude(steps(write(".env", "A=1"), write("draft/a.ts", "a"), bash(long)));
      const repo = aRepo({ "build/a": "" });
      const settings = {
        "jidoka.agentHooks": hooksOn("PreToolUse", ["echo $(pwd)"], "Write|Edit"),
        "jidoka.validation.onStop": { files: ["README.md"], rounds: 1 },
      };
      return { folder: repo.path, claude, settings };
    },
    (started) => {
      editor = started;
      return editor.openBoard();
    },
  );

  it("refuses a protected file, asks about a destructive command on the card, and calls the person over validation", async () => {
    await editor.createTask({ title: "Clean up", column: "Executing" });
    await editor.untilTask("W1", { agentState: "waiting" });
    await editor.card("W1").getByText("rm -r draft would remove uncommitted work: draft/").waitFor();
    await editor.screenshot("guard-asks");
    await editor.card("W1").getByRole("button", { name: "Allow" }).click();
    const { worktreePath } = await editor.untilTask("W1", {
      error: "Validation still fails after 1 round: README.md does not exist.",
    });
    assert.deepEqual(
      [".env", "build", "draft"].filter((name) => existsSync(join(worktreePath, name))),
      [],
    );

    await editor.command("jidoka.openBoard", { task: "W1", tab: "trace" });
    await editor.board.getByText("Write .env").waitFor();
    await editor.screenshot("guard-trace");
  });

  it("shows the agent hooks with their sources, and opens the file that is invalid", async () => {
    writeFiles(editor.folder, { ".claude/settings.local.json": "// Mine\n{}" });
    await editor.palette("Jidoka: Show Agent Hooks");
    const list = editor.page.locator(".quick-input-list");
    await list.getByText("echo $(pwd)").waitFor();
    assert.match(
      await list.innerText(),
      /local settings.*skips this whole file: line 1 has a comment.*Protected files.*Write\|Edit · workspace/s,
    );
    await editor.screenshot("agent-hooks");
    await editor.page.keyboard.press("Enter");
    await editor.page.getByRole("tab", { name: /settings.local.json/ }).waitFor();
  });

  it("opens the audit log", async () => {
    await editor.palette("Jidoka: Open Audit Log");
    await until(async () =>
      (await editor.page.locator(".view-lines").allInnerTexts()).join().includes('"decision":"deny"'),
    );
  });
});
