import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { aClaude, aRepo, type Claude, call, repoAt, steps, until, write } from "../support";
import { type Editor, useEditor } from "../support/editor";

const greeting = (word: string) => `def greet(name):\n    return "${word}, " + name\n`;

describe("review in the editor", () => {
  const repo = aRepo({ "old-name.txt": "the same\ntext\n", "obsolete.txt": "x\n", "shared.txt": "start\n" });
  let editor: Editor;
  let claude: Claude;

  useEditor(
    async () => {
      claude = await aClaude((conversation) => {
        const fix = steps(
          call("Read", { file_path: join(conversation.cwd, "greet.py") }),
          write("greet.py", greeting("Hello")),
          "Fixed.",
        );
        return (
          conversation.prompt.includes("requests changes") ? fix : steps(write("greet.py", greeting("Helo")), "Done.")
        )(conversation);
      });
      const columns = [
        { id: "todo", name: "Todo", role: "backlog" },
        {
          id: "by-hand",
          name: "By Hand",
          role: "doing",
          permissionMode: "plan",
          autoSpawn: false,
          hooks: [{ type: "create-worktree" }],
        },
        { id: "build", name: "Build", role: "doing" },
        { id: "review", name: "Review", role: "review" },
        { id: "done", name: "Done", role: "done", gates: [{ type: "land" }] },
      ];
      return { folder: repo.path, claude, settings: { "jidoka.columns": columns } };
    },
    (started) => {
      editor = started;
    },
  );

  const button = (name: string) => editor.page.getByRole("button", { name }).first();
  const thread = () => editor.page.locator(".review-widget:visible");

  it("opens the multi-file diff with untracked, renamed, deleted and binary files", async () => {
    await editor.command("jidoka.createTask", { title: "Greet people", column: "build", needsReview: true });
    const dir = repoAt(String((await editor.untilTask("W1", { agentState: "idle" })).worktreePath));
    dir.git("mv", "old-name.txt", "new-name.txt");
    dir.write({ "日本語.txt": "こんにちは\n", "logo.bin": new Uint8Array([0, 1, 2]) });
    rmSync(join(dir.path, "obsolete.txt"));
    await editor.command("jidoka.moveTask", { task: "W1", column: "review" });
    await editor.command("workbench.action.closePanel");

    const files = await editor.command("jidoka.reviewChanges", { task: "W1" });
    assert.deepEqual(files, ["greet.py", "logo.bin", "new-name.txt", "obsolete.txt", "日本語.txt"]);
    await editor.page.locator(".multiDiffEditor").getByText("日本語.txt").waitFor();
    await editor.page.locator(".multiDiffEditor").getByText("こんにちは").waitFor();
  });

  it("keeps a line comment while it is typed, and through an edit and a reload", async () => {
    const line = editor.page.locator(".multiDiffEditor .editor.modified .view-line", { hasText: "Helo" });
    await line.click();
    await editor.command("workbench.action.addComment");
    await thread().locator(".comment-form .monaco-editor").click();
    await editor.page.keyboard.type("Spell it <b>right</b>");
    await editor.openBoard();
    await editor.command("jidoka.reviewChanges", { task: "W1" });
    await thread().locator(".comment-form").getByText("Spell it").waitFor();
    await button("Add Comment").click();
    await editor.page.locator(".comments-panel").getByText("Spell it").waitFor();
    await thread().locator(".comment-body", { hasText: "Spell it <b>right</b>" }).hover();
    await button("Edit Comment").click();
    await thread().locator(".edit-container .monaco-editor").click();
    await editor.page.keyboard.press("End");
    await editor.page.keyboard.type(", please");
    await button("Save Comment").click();
    await until(async () => JSON.stringify((await editor.task("W1")).comments).includes("please"));

    await editor.reload();
    await thread().getByText("Spell it <b>right</b>, please").waitFor();
    await editor.page.locator(".multiDiffEditor").getByText("obsolete.txt").waitFor();
    await editor.screenshot("review-comment");
  });

  it("asks before it lands work with a comment unsent", async () => {
    await button("Land").click();
    const dialog = editor.page.locator(".monaco-dialog-box", { hasText: "Land W1 with 1 comment unsent?" });
    await dialog.getByRole("button", { name: "Cancel" }).click();
  });

  it("takes the comment to Claude Code, whose fix is shown alone, approved and landed", async () => {
    await button("Request Changes").click();
    await editor.page.getByPlaceholder("press Enter to send 1 comment").press("Enter");
    const { prompt } = await until(() =>
      claude.model.requests.find(({ prompt }) => prompt.includes("requests changes")),
    );
    assert.ok(
      prompt.includes('greet.py:2\n```\n    return "Helo, " + name\n```\nSpell it <b>right</b>, please'),
      prompt,
    );
    const dir = repoAt(String((await editor.task("W1")).worktreePath));
    await until(() => dir.read("greet.py") === greeting("Hello"), "the fix");
    await editor.untilTask("W1", { column: "build", agentState: "idle" });

    await editor.command("jidoka.moveTask", { task: "W1", column: "review" });
    assert.equal(await editor.command("jidoka.reviewNext", {}), "W1");
    await editor.page.getByRole("tab", { name: "changes (5 files)" }).waitFor();
    assert.deepEqual(await editor.command("jidoka.reviewChangesSinceLastRound", { task: "W1" }), ["greet.py"]);
    await editor.page.locator(".multiDiffEditor").getByText("Helo").first().waitFor();
    await editor.screenshot("review-second-round");
    await button("Approve Changes").click();
    await editor.untilTask("W1", { column: "done" });
    assert.equal(repo.read("greet.py"), greeting("Hello"));
    assert.equal(repo.git("log", "--format=%s"), "Greet people\nStart");
    assert.equal(repo.git("status", "--porcelain"), "");
  });

  it("opens a conflict in the merge editor, and lands what the person made of it", async () => {
    await editor.command("jidoka.createTask", { title: "Share", column: "by-hand" });
    const dir = repoAt(await until(async () => (await editor.task("W2")).worktreePath));
    dir.write({ "shared.txt": "task\n" });
    repo.commit({ "shared.txt": "base\n" });
    const refused = { landed: false, reason: "W2 did not land: it conflicts with main in shared.txt." };
    assert.deepEqual(await editor.command("jidoka.landTask", { task: "W2" }), refused);

    await editor.command("jidoka.resolveConflicts", { task: "W2" });
    await editor.page.locator(".merge-editor").getByText("Accept W2", { exact: true }).first().click();
    await editor.screenshot("review-merge");
    await editor.command("workbench.action.files.save");
    assert.match(dir.read("shared.txt"), /^<{7}/);
    await button("Complete Merge").click();
    await until(() => dir.read("shared.txt") === "task\n");
    assert.deepEqual(await editor.command("jidoka.landTask", { task: "W2" }), { landed: true });
    assert.equal(repo.read("shared.txt"), "task\n");
  });

  it("cleans up the landed worktree, and restores a deleted task's work", async () => {
    void editor.command("jidoka.cleanUpWorktrees");
    await editor.page.locator(".quick-input-list").getByText("w1-greet-people").waitFor();
    await editor.screenshot("review-clean-up");
    await editor.page.keyboard.press("Enter");
    await editor.untilTask("W1", { worktreePath: undefined });
    assert.equal((await editor.command<string[]>("jidoka.reviewChanges", { task: "W1" })).length, 5);

    repoAt(String((await editor.task("W2")).worktreePath)).write({ "draft.txt": "unsaved" });
    await editor.command("jidoka.deleteTask", { task: "W2" });
    assert.deepEqual(await editor.command("jidoka.restoreSavedWork", { task: "W2" }), { task: "W3" });
    assert.equal(repoAt(String((await editor.task("W3")).worktreePath)).read("draft.txt"), "unsaved");
  });

  it("counts Save All and a conflict that the person settled as seen", async () => {
    await editor.createTask({ title: "Edit", column: "build", needsReview: true });
    const dir = repoAt(String((await editor.untilTask("W4", { agentState: "idle" })).worktreePath));
    dir.write({ "a.txt": "a\n", "b.txt": "b\n", "shared.txt": "ours\n" });
    await editor.command("jidoka.moveTask", { task: "W4", column: "review" });
    await editor.command("jidoka.reviewChanges", { task: "W4" });
    await editor.evaluate(async ({ workspace, WorkspaceEdit, Uri, Position }, path) => {
      const edit = new WorkspaceEdit();
      for (const file of ["a.txt", "b.txt"]) edit.insert(Uri.file(`${path}/${file}`), new Position(0, 0), "my ");
      await workspace.applyEdit(edit);
      await workspace.saveAll();
    }, dir.path);
    repo.commit({ "shared.txt": "theirs\n" });
    await editor.command("jidoka.resolveConflicts", { task: "W4" });
    await editor.page.locator(".merge-editor").getByText("Accept W4", { exact: true }).first().click();
    await button("Complete Merge").click();
    await until(async () => (await editor.notifications()).includes("W4 has no conflict left."));

    await editor.command("jidoka.approveChanges", { task: "W4" });
    await editor.untilTask("W4", { column: "done" });
    assert.deepEqual(
      ["a.txt", "b.txt", "shared.txt"].map((file) => repo.read(file)),
      ["my a\n", "my b\n", "ours\n"],
    );
  });
});
