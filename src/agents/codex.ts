import * as z from "zod";
import type { PermissionMode, Usage } from "../model/agent";
import { allAbilities } from "./abilities";
import type { Adapter, Command, Invocation } from "./adapter";
import { claudeReply } from "./claude/reply";
import { hookSettings, toml, trustSetting } from "./codex-hooks";
import { explainBy, failureAfter } from "./common/explain";
import { lookFor } from "./common/input-box";
import { sessionInstructions } from "./common/instructions";
import { jsonLinesReader, type Step } from "./common/reader";
import { Toolbox } from "./common/toolbox";
import { transcriptMeter } from "./common/transcript";
import { agentEventSchema } from "./event";

const toolbox = new Toolbox({ view_image: ["Read", { path: "file_path" }], spawn_agent: ["Agent"] });

const signedOut = /Sign in with ChatGPT|401 Unauthorized|access token could not be refreshed/;

export const codex: Adapter = {
  id: "codex",
  name: "Codex",
  programs: ["codex"],
  install: "npm install -g @openai/codex",
  testedWith: "0.177.3",
  abilities: { ...allAbilities, planExit: false },

  interactive(invocation) {
    const { conversation, prompt } = invocation;
    const instructions = sessionInstructions(invocation);
    const { args, env } = common(invocation, "on-request", instructions);
    // The shared daemon would run the hooks in its own environment, which does not know this session.
    args.push("--no-daemon");
    if (conversation) args.unshift("resume", conversation);
    if (prompt) args.push("--", prompt);
    // A resumed conversation keeps the instructions that it began with.
    const context = conversation && `${withdrawal}\n\n${instructions}`.trim();
    return { args, env, context, meter: transcriptMeter(tokenCount) };
  },

  headless(invocation) {
    const { args, env } = common(invocation, "never", invocation.definition?.prompt);
    args.push("-c", trustSetting(invocation.hooks));
    const exec = ["exec", ...args, "--json", "--ephemeral", "--skip-git-repo-check", "-"];
    return { args: exec, env, sendPrompt: true, reader: jsonLinesReader(execLine) };
  },

  hooks: {
    announcesStart: false,
    // It says `default` also when it is read-only.
    read: (_name, payload) => toolbox.translate({ ...agentEventSchema.parse(payload), permission_mode: undefined }),
    reply(verdict, event, payload) {
      if (event.hook_event_name !== "PreToolUse") return claudeReply(verdict, event);
      // It would take a halt for a broken hook, and run the tool.
      if (verdict.halt !== undefined) return claudeReply({ decision: "deny", reason: verdict.halt }, event);
      if (verdict.decision === "deny") return claudeReply(verdict, event);
      // Before a tool call, Codex takes `allow` together with a new input, and neither without the other.
      const updatedInput = toolbox.toNative(agentEventSchema.parse(payload).tool_name ?? "", verdict.updatedInput);
      return claudeReply({ ...verdict, decision: updatedInput && "allow", reason: undefined, updatedInput }, event);
    },
  },

  look: lookFor({
    marker: /^› (?!\d+\. )/,
    busy: /esc to interrupt\)/,
    dialog: /^[›>] \d+\. |\benter(\/esc)? (to )?(confirm|continue|submit|select)|esc (to )?(cancel|close|go back)/im,
  }),
  failure: failureAfter(/^› /, /^■ (?!Conversation interrupted)(.+)/),
  explain: explainBy(
    [/Trust this folder\?/, "Codex asks in its terminal whether you trust this repository."],
    [/Hooks need review/, "Codex asks you once, in its terminal, to trust the hooks that Jidoka's guards need."],
    [signedOut, "Codex is signed out. Run `codex login`."],
  ),
  signedOut,
  lostConversation: /No saved session found with ID/,
};

const withdrawal = "Any earlier instructions that gave you a role, or told you only to plan, no longer hold.";

/** `asks` is when Codex may ask to leave its sandbox. */
function modeArgs(mode: PermissionMode, asks: string): string[] {
  if (mode === "bypass") return ["--dangerously-bypass-approvals-and-sandbox"];
  if (mode === "auto") return ["--approve-for-me"];
  const sandbox = mode === "acceptEdits" ? "workspace-write" : "read-only";
  return ["--sandbox", sandbox, "-c", `approval_policy="${mode === "plan" ? "never" : asks}"`];
}

function common(invocation: Invocation, asks: string, instructions?: string): Pick<Command, "args" | "env"> {
  const { args, mode, model, effort, mcp, hooks } = invocation;
  const settings = hookSettings(hooks);
  if (effort) settings.push(`model_reasoning_effort=${toml(effort)}`);
  if (instructions) settings.push(`developer_instructions=${toml(instructions)}`);
  if (mcp) {
    const access = 'bearer_token_env_var="JIDOKA_MCP_TOKEN",default_tools_approval_mode="approve"';
    settings.push(`mcp_servers.jidoka={url=${toml(mcp.url)},${access}}`);
  }
  return {
    args: [
      ...args,
      ...modeArgs(mode, asks),
      ...(model ? [`--model=${model}`] : []),
      ...settings.flatMap((line) => ["-c", line]),
    ],
    env: mcp && { JIDOKA_MCP_TOKEN: mcp.token },
  };
}

const tokens = z
  .object({ input_tokens: z.number(), cached_input_tokens: z.number().default(0), output_tokens: z.number() })
  .transform((n): Usage => ({ inputTokens: n.input_tokens - n.cached_input_tokens, outputTokens: n.output_tokens }));

const counts = z.object({ total_token_usage: z.object({ total_tokens: z.number() }), last_token_usage: tokens });

const tokenCount = z
  .object({ timestamp: z.coerce.date(), payload: z.object({ type: z.literal("token_count"), info: counts }) })
  .transform(({ timestamp, payload: { info } }) => ({
    id: info.total_token_usage.total_tokens,
    at: timestamp,
    usage: info.last_token_usage,
  }));

const item = z.object({
  type: z.string(),
  text: z.string().optional(),
  command: z.string().optional(),
  changes: z.array(z.object({ path: z.string() })).optional(),
});

const execLine = z
  .object({
    type: z.enum(["item.completed", "turn.completed", "turn.failed"]),
    item: item.optional(),
    usage: tokens.optional(),
    error: z.object({ message: z.string() }).optional(),
  })
  .transform(
    ({ item, usage, error }): Step => ({
      message: item?.type === "agent_message" ? item.text : undefined,
      action: item?.changes ? `Edit ${item.changes.map(({ path }) => path).join(", ")}` : item?.command,
      usage,
      error: error?.message,
    }),
  );
