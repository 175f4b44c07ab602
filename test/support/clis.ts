import { generateContentApi } from "../../scripts/model/generate-content";
import { codexHome, copilotHome, geminiHome, opencodeHome } from "../../scripts/model/other-homes";
import { startRefusingProxy } from "../../scripts/model/proxy";
import { bash, call, type Script, type ToolCall, write } from "../../scripts/model/reply";
import { responsesApi } from "../../scripts/model/responses";
import { startModel } from "../../scripts/model/server";
import { cleanEnv } from "../../scripts/tools/clean-env";
import { codexCli, copilotCli, geminiCli, opencodeCli } from "../../scripts/tools/other-agents";
import { aClaude, type Claude } from "./claude";
import { scratch } from "./scratch";

/** What a model calls to do the same thing in each CLI. Paths are absolute. */
interface Tools {
  write(path: string, content: string): ToolCall;
  bash(command: string): ToolCall;
  /** A command that it asks permission for in `acceptEdits`, where `bash` does not. */
  escalate?(command: string): ToolCall;
  /** Runs a command that needs permission in another folder, where the tool takes one. */
  bashIn?(folder: string, command: string): ToolCall[];
  /** Leaves a command running after the turn. */
  background(command: string): ToolCall;
  /** A model other than the default. */
  model: string;
  /** Calls a tool of the MCP server `jidoka`. */
  mcp(tool: string): ToolCall;
}

export const toolsOf = {
  claude: {
    model: "claude-haiku-4-5",
    write,
    bash,
    background: (command) => call("Bash", { command, run_in_background: true }),
    mcp: (tool) => call(`mcp__jidoka__${tool}`),
  },
  codex: {
    model: "scripted",
    escalate: (cmd) => call("exec_command", { cmd, sandbox_permissions: "require_escalated", justification: "Needed" }),
    write: (path, content) =>
      call("apply_patch", { input: `*** Begin Patch\n*** Add File: ${path}\n+${content.trimEnd()}\n*** End Patch` }),
    bash: (cmd) => call("exec_command", { cmd }),
    bashIn: (workdir, cmd) => [
      call("exec_command", { cmd, workdir, sandbox_permissions: "require_escalated", justification: "Needed" }),
    ],
    background: (cmd) => call("exec_command", { cmd, yield_time_ms: 250 }),
    mcp: (tool) => call(`mcp__jidoka.${tool}`),
  },
  gemini: {
    model: "gemini-2.5-flash-lite",
    write: (file_path, content) => call("write_file", { file_path, content }),
    bash: (command) => call("run_shell_command", { command }),
    bashIn: (dir_path, command) => [call("run_shell_command", { command, dir_path })],
    background: (command) => call("run_shell_command", { command, is_background: true }),
    mcp: (tool) => call(`mcp_jidoka_${tool}`),
  },
  opencode: {
    model: "local/other",
    write: (filePath, content) => call("write", { filePath, content }),
    bash: (command) => call("bash", { command, description: "Run a command" }),
    bashIn: (workdir, command) => [call("bash", { command, workdir, description: "Run a command" })],
    background: (command) => call("bash", { command: `${command} >/dev/null 2>&1 &`, description: "Serve" }),
    mcp: (tool) => call(`jidoka_${tool}`),
  },
  copilot: {
    model: "claude-haiku-4.5",
    write: (path, file_text) => call("create", { path, file_text }),
    bash: (command) => call("bash", { command, description: "Run a command" }),
    background: (command) => call("bash", { command, description: "Serve", mode: "async", initial_wait: 1 }),
    mcp: (tool) => call(`jidoka-${tool}`),
  },
} satisfies Record<string, Tools>;

export type CliId = keyof typeof toolsOf;

const others = {
  codex: { install: codexCli, prepare: codexHome, api: responsesApi },
  gemini: { install: geminiCli, prepare: geminiHome, api: generateContentApi },
  opencode: { install: opencodeCli, prepare: opencodeHome, api: undefined },
  copilot: { install: copilotCli, prepare: copilotHome, api: undefined },
};

/** A pinned, real agent CLI, with a home of its own and a script in place of the model. */
export async function aCli(id: CliId, script: Script = () => "Done."): Promise<Claude> {
  if (id === "claude") return aClaude(script);
  const { install, prepare, api } = others[id];
  const [command, model, proxy] = await Promise.all([install(), startModel(script, api), startRefusingProxy()]);
  const home = scratch();
  const { env, trust } = prepare(home, model.url);
  return {
    command,
    env: { ...cleanEnv(home), ...env, ...proxy.env },
    home,
    model,
    refused: proxy.refused,
    trust: (repo) => trust(typeof repo === "string" ? repo : repo.path),
  };
}
