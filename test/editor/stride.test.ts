import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { aRepo, until } from "../support";
import { type Editor, useEditor } from "../support/editor";

const columns = [
  { id: "todo", name: "Todo", role: "backlog" },
  { id: "build", name: "Build", role: "doing", autoSpawn: false },
  { id: "done", name: "Done", role: "done" },
];
const bare =
  "# Gates für uns\n\n## before_doing\n# Start afresh\ngit checkout main\n\n## after_doing\nIt must pass.\n\necho ok\n";
const fenced = bare.replace(/# Start.*\n.*|echo ok/g, "```bash\n$&\n```");
const asWindowsSaves = (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");

describe("a .stride.md that was written for one checkout", () => {
  let editor: Editor;
  let file: string;
  useEditor(
    async () => {
      const repo = aRepo();
      file = join(repo.path, ".stride.md");
      writeFileSync(file, asWindowsSaves(bare));
      return { folder: repo.path, settings: { "jidoka.columns": columns } };
    },
    (started) => (editor = started).openBoard(),
  );

  async function openQuickFixes(title: string) {
    await editor.evaluate(async (vscode, path) => {
      const uri = vscode.Uri.file(path);
      await vscode.commands.executeCommand("workbench.actions.view.problems");
      await vscode.window.showTextDocument(uri, { selection: vscode.languages.getDiagnostics(uri)[0]?.range });
    }, file);
    const offered = editor.page.locator(".action-widget").getByText(title);
    // The menu closes if the panel takes the focus after it has opened.
    await until(async () => {
      await editor.page.locator(".editor-instance .view-lines").waitFor();
      await editor.command("workbench.action.focusActiveEditorGroup");
      await editor.command("editor.action.quickFix");
      return offered.waitFor({ timeout: 2000 }).then(
        () => true,
        () => false,
      );
    }, "the quick fixes");
  }

  it("gets its fences from a quick fix, and keeps its encoding and line endings", async () => {
    await until(async () => (await editor.problems()).length === 2);
    await openQuickFixes("Fence the commands of every gate");
    await editor.screenshot("stride-fence-offered");
    await editor.page.keyboard.press("ArrowDown");
    await editor.page.keyboard.press("Enter");
    await until(async () => /^6: This switches to main[^\n]*$/.test((await editor.problems()).join("\n")));
    await editor.command("workbench.action.files.save");
    assert.deepEqual(readFileSync(file), asWindowsSaves(fenced));
  });

  it("says in the file and on the card that it cannot switch to the base, and offers the checkout", async () => {
    await openQuickFixes("Run gates in the checkout");
    await editor.screenshot("stride-switch-warning");
    await editor.page.keyboard.press("Escape");
    await editor.command("workbench.action.closePanel");
    await editor.openBoard();
    await editor.createTask({ title: "Greet" });
    await editor.command("jidoka.moveTask", { task: "W1", column: "build" });
    assert.match(
      (await editor.task("W1")).error ?? "",
      /cannot use the branch main in a worktree.*jidoka\.gateDirectory/,
    );
    const offer = editor.card("W1").getByText("Run Gates in Checkout…");
    await offer.waitFor();
    await editor.screenshot("stride-switch-card");
    await offer.click();
    await editor.page.getByRole("button", { name: "Run in Checkout", exact: true }).click();
    await editor.untilTask("W1", { column: "build" });
    await until(async () => (await editor.problems()).length === 0);
  });
});
