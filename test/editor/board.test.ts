import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { aClaude, aRepo, bash, type Claude, planning, until } from "../support";
import { type Editor, useEditor } from "../support/editor";
import { seriousViolations } from "../support/editor/axe";

const hostile = "<img src=x onerror=alert(1)> [run](command:workbench.action.closeWindow)";
const icon = readFileSync(require.resolve("../../media/icon.png"));
const script = (command) => [{ type: "script", command }];
const columns = [
  { id: "todo", name: "Todo", role: "backlog" },
  { id: "next", name: "Next", role: "ready", wipLimit: 1 },
  { id: "plan", name: "Plan", role: "doing", permissionMode: "plan", planExitTarget: "build" },
  { id: "build", name: "Build", role: "doing" },
  { id: "slow", name: "Slow", role: "backlog", hooks: script("echo first line; sleep 600") },
  { id: "check", name: "Check", role: "review", autoSpawn: false, gates: script("echo 2 tests failed; exit 1") },
  { id: "done", name: "Done", role: "done" },
];

describe("the board", () => {
  let editor: Editor;
  let claude: Claude;
  useEditor(
    async () => {
      claude = await aClaude((talk) => {
        const cleans = talk.prompt.includes("Clean up") && talk.results.length === 0;
        return planning(talk, `# Steps\n${hostile}`) ?? (cleans ? bash("git stash clear") : "All done.");
      });
      const settings = { "jidoka.columns": columns, "jidoka.agent.planApproval": "ask" };
      return { folder: aRepo().path, claude, settings };
    },
    (started) => {
      editor = started;
      return editor.openBoard();
    },
  );

  const button = (name, within = editor.board) => within.getByRole("button", { name, exact: true });
  const field = (name) => editor.board.getByRole("textbox", { name, exact: true });
  const details = () => editor.board.getByRole("complementary");
  const open = (task, tab) => editor.command("jidoka.openBoard", { task, tab });
  const focused = (task) => editor.board.locator(`[data-task="${task}"]:focus`).waitFor();
  const press = async (...keys) => {
    for (const key of keys) await editor.page.keyboard.press(key);
  };
  const untilShown = (column, expected) =>
    until(async () => {
      const cards = editor.column(column).locator("[data-task]");
      assert.deepEqual(await cards.evaluateAll((all) => all.map((card) => card.dataset.task)), expected);
      return true;
    }, `${column} to show ${expected}`);

  it("teaches the first step, and saves a card on Enter, but not while an input method is composing", async () => {
    await button("Write the First Card").click();
    await field("Title").fill("にほん");
    await field("Title").dispatchEvent("keydown", { key: "Enter", isComposing: true });
    await field("Title").fill("日本語");
    await field("Title").press("Enter");
    await focused("W1");
    assert.deepEqual(
      (await editor.tasks()).map(({ title }) => title),
      ["日本語"],
    );
  });

  it("keeps the form and names the cause when a task is refused, then saves its images and folded fields", async () => {
    await press("n");
    await field("Description").fill("Prices in euros");
    await editor.board
      .locator("[type=file]")
      .setInputFiles({ name: "picked.png", mimeType: "image/png", buffer: icon });
    await field("Description").evaluate(
      (area, bytes) => {
        const clipboardData = new DataTransfer();
        clipboardData.items.add(new File([new Uint8Array(bytes)], "pasted.png", { type: "image/png" }));
        area.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, composed: true }));
      },
      [...icon],
    );
    await button("Remove pasted.png").waitFor();
    await editor.board.getByText("More fields").click();
    await button("Dependencies").click();
    await field("Dependencies").fill("W1");
    await button("Create").click();
    await editor.board.getByRole("alert").getByText("title: must not be empty").waitFor();
    assert.deepEqual(await seriousViolations(editor.board), []);

    await field("Title").fill(hostile);
    await button("Create").click();
    await editor.card("W2").getByText("Blocked by W1").click();
    for (const name of ["picked.png", "pasted.png"]) {
      await until(
        () =>
          details()
            .getByAltText(name)
            .evaluate((image) => image.naturalWidth),
        `${name} to load`,
      );
    }
    assert.equal(await editor.card("W2").getByRole("heading").innerText(), hostile);
  });

  it("edits a card, and finds it by its description or its priority", async () => {
    await press("e");
    await editor.board.getByRole("combobox", { name: "Priority" }).selectOption("high");
    await button("Remove picked.png").click();
    await button("Save").click();
    await details().getByAltText("picked.png").waitFor({ state: "detached" });
    await button("Close Details").click();

    await field("Search").fill("EUROS");
    await untilShown("todo", ["W2"]);
    await press("Escape");
    await untilShown("todo", ["W1", "W2"]);
    await button("Filter").click();
    await editor.board.getByLabel("Filter by priority").selectOption("medium");
    await untilShown("todo", ["W1"]);
    await button("Clear").click();
  });

  it("reorders and moves cards by keyboard, and announces the move", async () => {
    await editor.card("W1").focus();
    await press("ArrowDown");
    await focused("W2");
    await press("Space", "ArrowUp", "Space");
    await untilShown("todo", ["W2", "W1"]);
    await focused("W2");
    await press("Space", "ArrowRight", "Space");
    await editor.board.getByRole("status").getByText("W2 moved to Next.").waitFor({ state: "attached" });
    await focused("W2");
  });

  it("gives the focus back to the card after the editor's picker and its dialog", async () => {
    for (const [key, asking] of [
      ["m", ".quick-input-widget input:focus"],
      ["Delete", ".monaco-dialog-box :focus"],
    ]) {
      await press(key);
      await editor.page.locator(asking).waitFor();
      await press("Escape");
      // Now and then the editor's picker leaves the focus in the frame around the page, which the page cannot see.
      if (key === "m") {
        await editor.page.locator(asking).waitFor({ state: "hidden" });
        await editor.command("workbench.action.focusActiveEditorGroup");
      }
      await focused("W2");
    }
  });

  it("snaps a refused card back, with the reason", async () => {
    await editor.drag("W1", "next");
    await editor.board
      .getByRole("alert")
      .getByText(/W1.*Next.*limit/)
      .waitFor();
    await untilShown("todo", ["W1"]);
  });

  it("takes a plan's revision and approval, a message, and the answer to a guard", async () => {
    await editor.drag("W1", "plan");
    await button("Read Plan").click();
    await details().getByText(hostile).waitFor();
    assert.equal(await details().locator("img, a").count(), 0);
    await field("What to change in the plan").fill("Keep it short");
    await button("Revise").click();
    await until(() => claude.model.requests.some(({ news }) => news.includes("Keep it short")));
    await button("Approve", details()).click();
    await editor.column("build").getByText("All done.").waitFor();
    await editor
      .card("W1")
      .getByText((await editor.task("W1")).branch)
      .waitFor();

    await field("Message to the agent").fill("Clean up");
    await press("Enter");
    await editor.card("W1").getByText("git stash clear").waitFor();
    await editor.screenshot("board-guard");
    await button("Deny", editor.card("W1")).click();
    await open("W1", "trace");
    await details()
      .locator("summary", { hasText: /git stash clear.*Denied/ })
      .waitFor();
  });

  it("shows a failed gate's output, in every theme with no serious violation, and moves anyway", async () => {
    await button("Close Details").click();
    await editor.drag("W1", "check");
    await button("Show Output").click();
    await details().locator("pre", { hasText: "2 tests failed" }).waitFor();
    for (const [theme, kind] of [
      ["light", "light"],
      ["highContrast", "high-contrast"],
      ["dark", "dark"],
    ]) {
      await editor.setTheme(theme);
      await editor.board.locator(`body.vscode-${kind}`).waitFor();
      assert.deepEqual(await seriousViolations(editor.board), []);
      await editor.screenshot(`board-${theme}`);
    }
    await button("Move Anyway").click();
    await untilShown("check", ["W1"]);
    // The button that had the focus is gone.
    await editor.board.locator(".detail:focus").waitFor();
  });

  it("takes a verdict beside the evidence, and moves a card back from the archive", async () => {
    await editor.command("notifications.clearAll");
    await open("W1", "evidence");
    await button("Approve").click();
    await editor.untilTask("W1", { archived: true });
    await button("Close Details").click();
    await button("Open Archive").click();
    await editor.board.locator(".archive .identifier", { hasText: "W1" }).click({ button: "right" });
    await editor.page.getByRole("menuitem", { name: "Move Task…" }).hover();
    await press("Escape");
    await button("Move Back…").click();
    await editor.pick("Todo");
    await editor.board.getByText("No task is finished.").waitFor();
    await button("Close").click();
    await untilShown("todo", ["W1"]);
  });

  it("moves a card from the editor's own menu, shows its hook's live output, and cancels it", async () => {
    await editor.card("W1").click({ button: "right" });
    await editor.page.getByRole("menuitem", { name: "Move Task…" }).hover();
    await press("Enter");
    await editor.pick("Slow");
    await open("W1", "runs");
    await details().locator("pre", { hasText: "first line" }).waitFor();
    await button("Cancel").click();
    await details()
      .getByText(/Slow hook · Cancelled/)
      .waitFor();
  });

  it("comes back after a reload with its open card and unsent text", async () => {
    await field("Message to the agent").fill("Half a thought");
    await editor.reload();
    assert.equal(await field("Message to the agent").inputValue(), "Half a thought");
    await button("Close Details").click();
  });

  it("keeps the cards of a column that left the settings, and names a setting that is invalid", async () => {
    await editor.setSettings({ "jidoka.columns": columns.filter(({ id }) => id !== "slow") });
    await editor.column("slow").getByText("no longer in the settings").waitFor();
    await editor.setSettings({ "jidoka.columns": [{ id: "a", name: "A", role: "later" }] });
    await editor.board.getByText("jidoka.columns[0].role").waitFor();
    await untilShown("slow", ["W1"]);
  });

  it("scrolls a narrow board under a dragged card, to a column that was out of view", async () => {
    await editor.page.setViewportSize({ width: 900, height: 800 });
    await editor.card("W1").hover();
    await editor.page.mouse.down();
    const scroller = editor.board.getByRole("main");
    const { x, y } = await scroller.boundingBox();
    assert.ok((await scroller.evaluate(({ scrollLeft }) => scrollLeft)) > 0);
    await editor.page.mouse.move(x + 20, y + 200, { steps: 5 });
    await until(() => scroller.evaluate(({ scrollLeft }) => scrollLeft === 0), "the board to scroll");
    await editor.page.mouse.up();
    await editor.untilTask("W1", { column: "todo" });
    await editor.screenshot("board-narrow");
  });

  it("draws only what is in view of a long column, and reaches its end by keyboard", async () => {
    const children = Array.from({ length: 200 }, (_, index) => ({ title: `Step ${index + 1}` }));
    await editor.createTask({ title: "A long goal", children });
    await editor.card("G1").getByText("0 of 200 done").waitFor();
    await editor.card("W1").focus();
    await press("End");
    await editor.board.locator("[data-task]:focus", { hasText: "Step 200" }).waitFor();
    assert.ok((await editor.board.locator("[data-task]").count()) < 40);
  });
});
