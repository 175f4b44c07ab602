import { claudeEnv, prepareClaudeHome } from "../../scripts/model/claude-home";
import { startRefusingProxy } from "../../scripts/model/proxy";
import type { Script } from "../../scripts/model/reply";
import { type ScriptedModel, startModel } from "../../scripts/model/server";
import { claudeCode } from "../../scripts/tools/claude";
import { cleanEnv } from "../../scripts/tools/clean-env";
import { scratch } from "./scratch";

export interface Claude {
  command: string;
  /** The CLI's whole environment. Never merge the inherited one into it. */
  env: Record<string, string>;
  home: string;
  model: ScriptedModel;
  /** What it has tried to reach beyond loopback, and was refused. */
  refused: string[];
  /** Accepts the trust dialog beforehand, for the repository and its worktrees. */
  trust(repo: string | { path: string }): void;
}

/** The pinned, real Claude Code CLI, with a home of its own and a script in place of the model. */
export async function aClaude(script: Script = () => "Done."): Promise<Claude> {
  const [command, model, proxy] = await Promise.all([claudeCode(), startModel(script), startRefusingProxy()]);
  const home = scratch();
  prepareClaudeHome(home);
  return {
    command,
    env: { ...cleanEnv(home), ...claudeEnv(home, model.url), ...proxy.env },
    home,
    model,
    refused: proxy.refused,
    trust: (repo) => prepareClaudeHome(home, typeof repo === "string" ? repo : repo.path),
  };
}
