import { cp, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { EditorApp } from "../editor/open";
import { endProcessesOf } from "../editor/processes";
import { QUIET_EDITOR, sideload, writeSettings } from "../editor/profile";
import { claudeEnv, prepareClaudeHome } from "../model/claude-home";
import { startRefusingProxy } from "../model/proxy";
import { startModel } from "../model/server";
import { claudeCode } from "../tools/claude";
import { cleanEnv } from "../tools/clean-env";
import { exec } from "../tools/exec";
import { temporaryFolder } from "../tools/project";
import { needSystemPackages } from "../tools/system";
import { demoScript } from "./script";

/** Opens a sample repository where the real Claude Code talks to a scripted model. Nothing of it outlives the run. */
export async function openDemo(editor: EditorApp, vsix: string): Promise<void> {
  await needSystemPackages("The demo", "git");
  const demo = temporaryFolder("jidoka-");
  const [profile, home, folder] = [join(demo, "editor"), join(demo, "home"), join(demo, "demo-shop")];
  process.prependListener("exit", () => endProcessesOf(profile));

  const [command, model] = await Promise.all([claudeCode(), startModel(demoScript), createSample(folder, home)]);
  const proxy = await startRefusingProxy();
  prepareClaudeHome(home, folder);
  writeSettings(profile, "User", {
    ...QUIET_EDITOR,
    "window.title": "Jidoka demo (scripted model)${separator}${activeEditorShort}",
    ...(editor.isDesktop ? {} : { "workbench.colorTheme": "Dark Modern" }),
  });
  writeSettings(profile, editor.isDesktop ? "User" : "Machine", {
    "jidoka.agent.profiles": { claude: { command, env: { ...claudeEnv(home, model.url), ...proxy.env } } },
  });

  const env = editor.isDesktop ? withoutClaudeVariables(process.env) : cleanEnv(home);
  const launch = { profile, folder, env, flags: ["--disable-workspace-trust"] };
  await editor.install(launch, vsix);
  sideload(profile, join(__dirname, "extension"));
  console.log(`
This is a demo: the real Claude Code CLI talks to a scripted model on this machine, so it needs no account.
Accept the proposal, drag a card to Planning, then to Code Review, and press Land.
The sample repository is deleted when you stop.
For your own project and agent, run: npm start -- <folder>`);
  await editor.open(launch);
}

async function createSample(cwd: string, home: string): Promise<void> {
  await cp(join(__dirname, "sample"), cwd, { recursive: true });
  const git = (...args: string[]): Promise<string> => exec("git", args, { cwd, env: cleanEnv(home) });
  await writeFile(join(cwd, ".env"), "SHOP_NAME=Demo shop\n");
  await git("init", "--initial-branch", "main");
  await git("config", "user.name", "Jidoka demo");
  await git("config", "user.email", "demo@example.com");
  await git("config", "commit.gpgSign", "false");
  await git("add", "--all");
  await git("commit", "--message", "Start the shop");
}

/** A desktop editor needs the user's session, but their Claude account and configuration stay out of the demo. */
function withoutClaudeVariables(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !/^(ANTHROPIC|CLAUDE)/.test(name)));
}
