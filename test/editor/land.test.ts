import assert from "node:assert/strict";
import { aRepo, repoAt, until } from "../support";
import { type Editor, useEditor } from "../support/editor";

const columns = [
  { id: "ready", name: "Ready", role: "ready" },
  { id: "work", name: "Work", role: "doing", autoSpawn: false },
  { id: "review", name: "Review", role: "review", autoSpawn: false, hooks: [{ type: "create-worktree" }] },
  { id: "done", name: "Done", role: "done" },
];

describe("finishing a card", function () {
  this.bail(true);
  const repo = aRepo();
  let editor: Editor;
  useEditor(
    () => ({ folder: repo.path, settings: { "jidoka.columns": columns } }),
    (started) => (editor = started).openBoard(),
  );

  /** The board has not counted this change yet. */
  async function aChangeInReview(file: string) {
    const { identifier } = await editor.createTask({ title: `Add ${file}`, column: "review" });
    const { worktreePath } = await until(async () => {
      const task = await editor.task(identifier);
      return task.worktreePath && !task.arriving && task;
    });
    repoAt(String(worktreePath)).write({ [file]: "" });
  }
  const question = (text: string) => editor.page.getByPlaceholder(text);
  const shownIn = (column: string, task: string) => editor.column(column).locator(`[data-task="${task}"]`).waitFor();

  it("asks about unlanded work that is dragged to Done, and leaves the card if there is no answer", async () => {
    await aChangeInReview("a.txt");
    await editor.drag("W1", "done");
    await question("W1 has work that has not landed").waitFor();
    await editor.screenshot("land-question");
    await editor.page.keyboard.press("Escape");
    await shownIn("review", "W1");
  });

  it("says why there is no pull request", async () => {
    await editor.card("W1").getByRole("button", { name: "Create Pull Request" }).click();
    await until(async () => (await editor.notifications()).some((text) => text.includes("no remote to push to")));
    await editor.screenshot("land-buttons");
  });

  it("lands from the card, and never calls that passed without a gate", async () => {
    await editor.card("W1").getByRole("button", { name: "Land" }).click();
    await editor.column("done").getByText("Landed with no check").waitFor();
    await until(async () => (await editor.notifications()).some((text) => text.includes("landed with no check")));
    assert.equal(repo.git("log", "--format=%s"), "Add a.txt\nStart");

    await editor.command("jidoka.openBoard", { task: "W1", tab: "evidence" });
    const details = editor.board.getByRole("complementary");
    await details.getByText("Not checked").waitFor();
    assert.doesNotMatch(await details.innerText(), /Passed/);
    await editor.screenshot("land-unchecked");
    await editor.command("notifications.clearAll");
    await details.getByRole("button", { name: "Close Details" }).click();
  });

  it("remembers the answer for a person, and not for a script", async () => {
    for (const file of ["b.txt", "c.txt", "d.txt"]) await aChangeInReview(file);
    await editor.card("W2").focus();
    for (const key of ["Space", "ArrowRight", "Space"]) await editor.page.keyboard.press(key);
    await editor.pick("Always Land");
    await editor.untilTask("W2", { column: "done" });
    await editor.drag("W3", "done");
    await editor.untilTask("W3", { column: "done" });
    assert.deepEqual(await editor.command("jidoka.moveTask", { task: "W4", column: "done" }), { moved: true });
    assert.equal(repo.git("ls-files", "*.txt"), "a.txt\nb.txt\nc.txt");
  });

  it("offers a gate or review before Autopilot runs with neither", async () => {
    await editor.setSettings({ "jidoka.claim.stages": { enrich: { enabled: false } } });
    const switchOn = async () => {
      await editor.board.getByRole("switch", { name: "Autopilot", checked: false }).click();
      await question("no gate and no review").waitFor();
    };
    await switchOn();
    await editor.screenshot("land-autopilot");
    await editor.pick("Add a Gate");
    await editor.board.getByRole("button", { name: "Accept" }).waitFor();
    await switchOn();
    await editor.pick("Review Each Task");
    await editor.board.getByRole("switch", { name: "Autopilot", checked: true }).waitFor();
    await editor.createTask({ title: "Later", column: "ready" });
    await editor.untilTask("W5", { column: "work", needsReview: true });
  });
});
