import assert from "node:assert/strict";
import { pnpmPrograms } from "../../scripts/tools/pnpm";
import {
  aClaude,
  bash,
  type Claude,
  cleanEnv,
  planning,
  type Repo,
  type Script,
  scratch,
  until,
  write,
} from "../support";
import { type Editor, type EditorWindow, useEditor } from "../support/editor";
import { seriousViolations } from "../support/editor/axe";
import { anExpressLikeRepo, aPnpmWorkspace, aPythonRepo, withPrograms } from "../support/projects";

/** Each card's title is the command that runs its project's tests. */
const builder: Script = (conversation) => {
  const { prompts, results } = conversation;
  if (prompts.length > 1) return "I found nothing to fix.";
  const work = [write("NOTES.md", "Built\n"), bash(prompts[0].trim()), bash("git add -A && git commit -m Build")];
  const done = results.filter(({ tool, input }) => tool === "Bash" || input.content === "Built\n");
  return planning(conversation, "# Notes") ?? work[done.length] ?? "It is built, tested and committed.";
};

describe("a real project, with no settings", function () {
  this.bail(true);
  const express = anExpressLikeRepo();
  let claude: Claude;
  let editor: Editor;
  let env: Record<string, string>;

  useEditor(
    async () => {
      const programs = await pnpmPrograms();
      env = withPrograms(cleanEnv(scratch()), programs);
      claude = await aClaude(builder);
      claude.env = withPrograms(claude.env, programs);
      return { folder: express.path, claude, env: { PATH: env.PATH } };
    },
    (started) => (editor = started).openBoard(),
  );

  const offerIn = ({ board }: EditorWindow) => board.getByRole("region", { name: "Project set-up" });

  async function accept(window: EditorWindow) {
    await offerIn(window).getByRole("button", { name: "Accept" }).click();
    await offerIn(window)
      .getByRole("button", { name: /Close|Try Again/ })
      .waitFor({ timeout: 150_000 });
    assert.match(await offerIn(window).innerText(), /Set-up\s+passed · \d.*Tests\s+passed · \d/s);
  }

  /** The first action. The agent's tests and its commit need no permission. */
  async function build(window: EditorWindow) {
    const { test } = await window.command<{ test: string }>("jidoka.detectProject", {});
    await window.createTask({ title: test });
    await window.drag("W1", "planning");
    await window.untilTask("W1", { column: "executing", agentState: "idle" });
    const { results } = claude.model.requests.at(-1);
    assert.deepEqual(
      results.slice(-2).map(({ input, isError }) => [input.command, isError]),
      [
        [test, false],
        ["git add -A && git commit -m Build", false],
      ],
    );
  }

  /** The other two. */
  async function land(window: EditorWindow, repo: Repo) {
    await window.drag("W1", "code-review");
    await window.card("W1").getByRole("button", { name: "Land", exact: true }).click();
    const { runs } = await window.untilTask("W1", { column: "done" });
    assert.equal(repo.git("show", "main:NOTES.md"), "Built");
    assert.ok(
      (runs as { source: string; outcome: string }[]).some(
        (run) => run.source === "after_doing" && run.outcome === "passed",
      ),
    );
    assert.equal(repo.git("status", "--porcelain"), "?? .vscode/");
  }

  it("is asked about once, on a board that stays in use", async () => {
    const offer = offerIn(editor);
    assert.equal(await offer.getByRole("textbox", { name: "Tests" }).inputValue(), "npm test");
    assert.equal(await offer.getByRole("textbox", { name: "Files to copy" }).inputValue(), ".env");
    assert.deepEqual(await seriousViolations(editor.board), []);
    await editor.screenshot("project-proposal");

    await offer.getByRole("button", { name: "Not Now" }).click();
    await offer.waitFor({ state: "detached" });
    assert.equal(express.git("status", "--porcelain"), "");
    await editor.palette("Jidoka: Set Up Project");
  });

  it("shows why an edited set-up fails, and goes on once that is mended", async () => {
    const field = offerIn(editor).getByRole("textbox", { name: "Set-up" });
    const detected = await field.inputValue();
    await field.fill("echo '<b>No compiler</b>'; exit 2");
    await offerIn(editor).getByRole("button", { name: "Accept" }).click();
    await offerIn(editor).getByText("The proposal is not in force").waitFor();
    await offerIn(editor).locator("pre", { hasText: "<b>No compiler</b>" }).waitFor();
    await editor.screenshot("project-failed");

    await field.fill(detected);
    await offerIn(editor).getByRole("button", { name: "Try Again" }).click();
    await offerIn(editor).getByText("A card's work must pass the tests").waitFor();
    await editor.screenshot("project-accepted");
    await offerIn(editor).getByRole("button", { name: "Close" }).click();
  });

  it("builds a card, and runs its app and a shell in its worktree", async () => {
    await build(editor);
    const { url } = await editor.command<{ url: string }>("jidoka.runApp", { task: "W1" });
    await editor.reload();
    await editor
      .card("W1")
      .getByRole("button", { name: url.replace("http://", "") })
      .waitFor();
    assert.equal(await offerIn(editor).count(), 0);
    assert.equal(await (await fetch(url)).text(), "Hello");

    const { worktreePath, port } = await editor.task("W1");
    await editor.command("jidoka.openShell", { task: "W1" });
    await editor.evaluate((api) => api.window.terminals.at(-1).sendText('echo "at $PWD:$PORT"'));
    await until(async () => (await editor.terminalText("Shell")).includes(`at ${worktreePath}:${port}`));

    await editor
      .card("W1")
      .getByRole("button", { name: url.replace("http://", "") })
      .click();
    const page = () => editor.page.frames().find((frame) => frame.url().includes(`/proxy/${port}`));
    await until(async () => (await page().locator("body").innerText()) === "Hello", "the app in the editor's browser");
    await editor.screenshot("project-app");
    await editor.command("workbench.action.closeEditorsInGroup");
  });

  it("lands it in three actions in all, and ends its app", async () => {
    await land(editor, express);
    await editor.untilTask("W1", { app: undefined });
  });

  for (const [shape, aRepoOfIt] of Object.entries({
    "a pnpm workspace": () => aPnpmWorkspace(env),
    "a Python project": aPythonRepo,
  })) {
    it(`does the same in ${shape}`, async function () {
      this.timeout(300_000);
      const repo = aRepoOfIt();
      claude.trust(repo);
      const window = await editor.openWindow(repo.path);
      await window.openBoard();
      await accept(window);
      await build(window);
      await land(window, repo);
      await window.closeWindow();
    });
  }
});
