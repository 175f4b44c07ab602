import { join } from "node:path";
import { allAbilities } from "../abilities";
import type { Adapter, Invocation } from "../adapter";
import { save } from "../common/files";
import { asOperand } from "../common/operand";
import { editTools } from "../tools";
import { streamReader } from "./headless";
import { claudeHooks, hookSettings } from "./hooks";
import { explain, keys, look, retrying, signedOut } from "./screen";
import { statusLine } from "./status-line";
import { meter } from "./usage";

export const claude: Adapter = {
  id: "claude",
  name: "Claude Code",
  aliases: ["claude_code"],
  programs: ["claude"],
  install: "npm install -g @anthropic-ai/claude-code",
  testedWith: "2.1.353",
  abilities: allAbilities,

  async interactive(invocation) {
    const { mode, conversation, prompt, scratch } = invocation;
    const statusFile = join(scratch, "status.json");
    const args = await commonArgs(invocation, { statusLine: await statusLine(invocation) });
    args.push("--permission-mode", modeNames[mode]);
    if (conversation) args.push("--resume", conversation);
    // Without `--`, a flag that takes a list would swallow the prompt.
    if (prompt) args.push("--", asOperand(prompt));
    return { args, env: { ...env, JIDOKA_STATUS: statusFile }, meter: meter(statusFile) };
  },

  async headless(invocation) {
    const args = await commonArgs(invocation);
    // Plan mode would answer with a plan. `dontAsk` refuses all that needs permission, and lets the rest be read.
    if (invocation.mode === "plan") args.push("--permission-mode", "dontAsk", "--disallowedTools", ...editTools);
    else args.push("--permission-mode", modeNames[invocation.mode]);
    args.push("--print", "--output-format", "stream-json", "--verbose", "--no-session-persistence");
    return { args, env, sendPrompt: true, reader: streamReader(invocation.cwd) };
  },

  hooks: claudeHooks,
  look,
  retrying,
  explain,
  signedOut,
  lostConversation: /^No conversation found/m,
  keys,
  clearKeys: "\x03",
};

const modeNames = {
  default: "default",
  plan: "plan",
  acceptEdits: "acceptEdits",
  auto: "auto",
  bypass: "bypassPermissions",
};

/** Claude Code overrides the ninth block of a Stop in a row, which would cut validation's own count short. */
const env = { CLAUDE_CODE_STOP_HOOK_BLOCK_CAP: "100" };

async function commonArgs(invocation: Invocation, moreSettings: object = {}): Promise<string[]> {
  const { model, effort, definition, readable, mcp, scratch } = invocation;
  // Files keep the tokens out of the process list, and long prompts off the command line.
  const file = (name: string, content: string | object): Promise<string> => save(scratch, name, content);
  const settings = {
    ...moreSettings,
    ...(await hookSettings(invocation)),
    permissions: { allow: mcp ? ["mcp__jidoka"] : [], additionalDirectories: readable },
  };
  const args = [...invocation.args, "--settings", await file("settings.json", settings)];
  if (model) args.push("--model", model);
  if (effort) args.push("--effort", effort);
  if (mcp) {
    const jidoka = { type: "http", url: mcp.url, headers: { Authorization: `Bearer ${mcp.token}` } };
    args.push("--mcp-config", await file("mcp.json", { mcpServers: { jidoka } }));
  }
  if (definition) args.push("--append-system-prompt-file", await file("definition.md", definition.prompt));
  // Otherwise a resumed conversation keeps the prompt of the definition that it began with.
  if (invocation.conversation) args.push("--system-prompt-snapshot", "off");
  return args;
}
