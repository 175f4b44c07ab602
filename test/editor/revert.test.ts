import assert from "node:assert/strict";
import { columns } from "../integration/changes/board";
import { aRepo, repoAt, until } from "../support";
import { type Editor, useEditor } from "../support/editor";

describe("rejecting landed work", function () {
  this.bail(true);
  const repo = aRepo();
  let editor: Editor;
  useEditor(
    () => ({ folder: repo.path, settings: { "jidoka.columns": columns({ autoSpawn: false }) } }),
    (started) => (editor = started).openBoard(),
  );

  it("shows on the card that its base is behind", async () => {
    await editor.createTask({ title: "Add a banner", column: "work" });
    const { worktreePath } = await until(async () => {
      const task = await editor.task("W1");
      return task.worktreePath && !task.arriving && task;
    });
    repoAt(String(worktreePath)).write({ "banner.txt": "Hello\n" });
    const remote = aRepo({ theirs: "" });
    repo.git("remote", "add", "origin", remote.path);
    repo.git("fetch", "origin");
    await editor.card("W1").getByText("main is 1 behind origin/main").waitFor();
    await editor.screenshot("revert-behind");
    repo.git("remote", "remove", "origin");
  });

  it("offers a revert, and says Reverted once that has landed", async () => {
    await editor.command("jidoka.moveTask", { task: "W1", column: "review" });
    await editor.command("jidoka.landTask", { task: "W1" });
    const rejecting = editor.command("jidoka.reviewTask", {
      task: "W1",
      verdict: "rejected",
      notes: "",
      interactive: true,
    });
    const button = editor.page.getByRole("button", { name: "Reject and Revert" });
    await button.waitFor();
    await editor.screenshot("revert-dialog");
    await button.click();
    await rejecting;
    await editor.card("W1").getByText("Blocked by W2").waitFor();
    await editor.screenshot("revert-pending");
    assert.doesNotMatch(await editor.card("W1").innerText(), /Reverted/);

    await editor.card("W2").getByRole("button", { name: "Land" }).click();
    await editor.card("W1").getByText("Reverted by W2").waitFor();
    assert.equal(repo.git("ls-files"), "README.md");
    await editor.card("W1").getByText("Blocked by W2").waitFor({ state: "detached" });
    await editor.screenshot("revert-landed");
  });
});
