import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { aClaude, aRepo, type Repo, steps, until, write } from "../support";
import { type Editor, useEditor } from "../support/editor";

const refined = "## Requirements\n- Write greeting.txt\n\n## Success criteria\n- It says hello";
const ownSettings = '{\n  // Ours, keep it.\n  "editor.tabSize": 3\n}\n';

describe("a workflow in the editor", () => {
  let editor: Editor;
  let repo: Repo;
  useEditor(
    async () => {
      repo = aRepo({ ".vscode/settings.json": ownSettings });
      const build = steps(write("greeting.txt", "hello"), "Done.");
      const claude = await aClaude((turn) => (turn.prompt.includes("It says hello") ? build(turn) : refined));
      const personal = { type: "webhook", url: "https://example.com/my-secret" };
      return { folder: repo.path, claude, settings: { "jidoka.hooks": { personal } } };
    },
    (started) => (editor = started).openBoard(),
  );

  const settings = () => parse(repo.read(".vscode/settings.json"));
  const dialog = () => editor.board.getByRole("dialog");
  const press = (name: string, within = dialog()) => within.getByRole("button", { name, exact: true }).click();
  const group = (name: string) => dialog().getByRole("group", { name, exact: true });
  const columnsAre = (ids: string) =>
    until(async () => {
      const shown = await editor.board
        .locator("[data-column]")
        .evaluateAll((all) => all.map((one) => one.dataset.column));
      assert.equal(shown.join(" "), ids);
      return true;
    }, `the columns ${ids}`);

  async function openGear(id: string, tab = "General") {
    await editor.column(id).locator("header").first().hover();
    await editor
      .column(id)
      .getByRole("button", { name: /^Configure/ })
      .click();
    await dialog().getByRole("tab", { name: tab }).click();
  }

  async function submit(button = "Save") {
    await press(button);
    await dialog().waitFor({ state: "detached" });
  }

  it("refines and builds a card of the pipeline preset, untouched, with real Claude Code", async () => {
    await editor.palette("Jidoka: Choose Workflow");
    await editor.pick("pipeline");
    await columnsAre("todo in-progress to-review done");

    await editor.createTask({ title: "Greet", description: "say hi" });
    const task = await editor.untilTask("W1", { column: "to-review" });
    assert.deepEqual([task.description, task.error], [refined, undefined]);
    assert.equal(readFileSync(join(task.worktreePath, "greeting.txt"), "utf8"), "hello");
    await editor.command("workbench.action.closePanel");
  });

  it("runs a hook that was added through the gear on the next drag", async () => {
    await openGear("done", "Hooks");
    await press("Add", group("Hooks"));
    await press("Save");
    await dialog().getByRole("alert").getByText("The script hook needs a command.").waitFor();
    await dialog().getByRole("textbox", { name: "Command" }).fill("echo {{title}} > shipped.txt");
    await editor.page.keyboard.press("Escape");
    await dialog().getByRole("alert").getByText("not saved").waitFor();
    await submit();

    await editor.drag("W1", "done");
    await editor.pick("Leave It on Its Branch");
    const { worktreePath } = await editor.untilTask("W1", { column: "done" });
    await until(() => readFileSync(join(worktreePath, "shipped.txt"), "utf8") === "Greet\n");
  });

  it("has kept the rest of the settings file, and none of the person's own hooks went into it", () => {
    assert.match(repo.read(".vscode/settings.json"), /\/\/ Ours, keep it\.\n\s+"editor\.tabSize": 3/);
    assert.deepEqual(Object.keys(settings()), ["editor.tabSize", "jidoka.preset", "jidoka.columns"]);
  });

  it("adds a column, and moves it by its header and by keyboard", async () => {
    await editor.board.getByRole("button", { name: "Add Column" }).click();
    await dialog().getByRole("textbox", { name: "Name", exact: true }).fill("QA");
    await dialog().getByRole("textbox", { name: "WIP limit" }).fill("2");
    await dialog().getByRole("checkbox", { name: "Auto-spawn" }).click();
    await submit("Add Column");
    await columnsAre("todo in-progress to-review qa done");
    assert.deepEqual(settings()["jidoka.columns"][3], {
      id: "qa",
      name: "QA",
      role: "review",
      wipLimit: 2,
      autoSpawn: false,
    });

    const target = await editor.column("to-review").boundingBox();
    await editor.column("qa").locator("h2").hover();
    await editor.page.mouse.down();
    await editor.page.mouse.move(target.x + target.width / 2, target.y + 20, { steps: 6 });
    await editor.page.mouse.up();
    await columnsAre("todo in-progress qa to-review done");

    await openGear("qa");
    await dialog().getByRole("button", { name: "Move Right" }).press("Enter");
    await columnsAre("todo in-progress to-review qa done");
    await submit("Cancel");
  });

  it("saves gates and transitions, in the order given, and deletes them with their column", async () => {
    await openGear("qa", "Hooks");
    for (const type of ["land", "personal (shared)"]) {
      await group("Gates").getByRole("combobox", { name: "Type to add" }).selectOption({ label: type });
      await press("Add", group("Gates"));
    }
    await press("Move Up", group("Gates").getByRole("listitem").last());
    await press("Add Transition");
    await group("Transition").getByRole("combobox", { name: "Type to add" }).selectOption({ label: "play-sound" });
    await press("Add", group("Transition"));
    await group("Transition").getByRole("combobox", { name: "Sound" }).selectOption("chime");
    await submit();
    assert.deepEqual(settings()["jidoka.columns"][3].gates, ["personal", { type: "land" }]);
    assert.deepEqual(settings()["jidoka.transitions"], [
      { from: "*", to: "qa", hooks: [{ type: "play-sound", sound: "chime" }] },
    ]);

    await openGear("qa");
    await press("Delete Column");
    await submit("Really Delete?");
    await columnsAre("todo in-progress to-review done");
    assert.deepEqual(settings()["jidoka.transitions"], []);
  });

  it("locks a hook that is not removable, and does not write over a setting with a slip in it", async () => {
    const columns = settings()["jidoka.columns"];
    columns[3].hooks[0].removable = false;
    await editor.setSettings({ "jidoka.columns": columns }, "workspace");
    await openGear("done", "Hooks");
    await until(() => group("Hooks").getByRole("button", { name: "Remove" }).isDisabled());
    await submit("Cancel");

    await editor.setSettings(
      { "jidoka.columns": [...columns, { id: "new", name: "New", role: "revew" }] },
      "workspace",
    );
    const move = editor.command("jidoka.editWorkflow", { action: "moveColumn", id: "todo" });
    await assert.rejects(move, /jidoka\.columns\[4\]\.role/);
  });

  it("imports a kangentic.json, and shows the cards of a column that has gone", async () => {
    const columns = [
      { name: "To Do", role: "todo" },
      { name: "Build", maxAgents: 1 },
    ];
    const actions = [{ name: "Start", type: "spawn_agent", config: { promptTemplate: "{{task_xml}}" } }];
    const transitions = [{ from: "*", to: "Build", actions: ["Start"] }];
    repo.write({ "kangentic.json": JSON.stringify({ columns, actions, transitions }) });
    assert.deepEqual(await editor.command("jidoka.importWorkflow", {}), {
      leftOut: ['Column "Build": maxAgents'],
    });
    await columnsAre("todo build done");
    await editor.column("done").locator('[data-task="W1"]').waitFor();
    assert.deepEqual(Object.keys(settings()["jidoka.hooks"]), ["Start"]);
  });

  it("goes back to a preset, whose transitions outlast the first edit", async () => {
    await editor.command("jidoka.chooseWorkflow", { preset: "plan" });
    await columnsAre("backlog planning executing code-review tests ship-it done");
    await editor.command("jidoka.editWorkflow", { action: "deleteColumn", id: "tests" });
    assert.deepEqual(
      settings()["jidoka.transitions"].map(({ to }) => to),
      ["planning"],
    );
  });
});
