import { existsSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** What points Claude Code at a scripted model, and keeps it off the network and out of the user's own home. */
export function claudeEnv(home: string, modelUrl: string): Record<string, string> {
  return {
    HOME: home,
    USERPROFILE: home,
    ANTHROPIC_BASE_URL: modelUrl,
    ANTHROPIC_AUTH_TOKEN: "not-a-real-key",
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
    CLAUDE_CODE_DISABLE_OFFICIAL_MARKETPLACE_AUTOINSTALL: "1",
    DISABLE_AUTOUPDATER: "1",
    DISABLE_TELEMETRY: "1",
  };
}

/** Answers Claude Code's first-run questions in this home, and trusts these repositories with their worktrees. */
export function prepareClaudeHome(home: string, ...repos: string[]): void {
  const file = join(home, ".claude.json");
  const config = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
  const trusted = repos.map((repo) => [realpathSync(repo), { hasTrustDialogAccepted: true }]);
  const projects = { ...config.projects, ...Object.fromEntries(trusted) };
  mkdirSync(home, { recursive: true });
  writeFileSync(file, JSON.stringify({ ...config, hasCompletedOnboarding: true, projects }));
}
