import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import type { PermissionMode } from "../model/agent";
import { allAbilities } from "./abilities";
import type { Adapter, Command, Invocation } from "./adapter";
import { explainBy, failureAfter } from "./common/explain";
import { save } from "./common/files";
import { feedbackOf, forEvents, hookTimeout, inPowerShell } from "./common/hooks";
import { lookFor } from "./common/input-box";
import { sessionInstructions } from "./common/instructions";
import { keepSaved, link, overlay } from "./common/overlay";
import { jsonLinesReader, type Step } from "./common/reader";
import { Toolbox } from "./common/toolbox";
import { linesOf, transcriptMeter } from "./common/transcript";
import { type AgentEvent, agentEventSchema } from "./event";
import { homeOf } from "./executable";
import { passPolicy, showsPass, withoutPass, withPass } from "./gemini-pass";
import { parseIfFits } from "./json";
import { oneLine } from "./text";

const toolbox = new Toolbox(
  {
    run_shell_command: ["Bash", { dir_path: "workdir" }],
    write_file: ["Write"],
    replace: ["Edit", { allow_multiple: "replace_all" }],
    read_file: ["Read"],
    list_directory: ["Glob", { dir_path: "path" }],
    glob: ["Glob", { dir_path: "path" }],
    grep_search: ["Grep", { dir_path: "path" }],
    web_fetch: ["WebFetch"],
    google_web_search: ["WebSearch"],
    write_todos: ["TodoWrite"],
    ask_user: ["AskUserQuestion"],
    invoke_agent: ["Agent"],
    activate_skill: ["Skill"],
  },
  /^mcp_(.+?)_(.+)/,
);

/** Its SessionEnd comes three times, and one that is cut short leaves a warning in the conversation. */
const events: Record<string, AgentEvent["hook_event_name"]> = {
  SessionStart: "SessionStart",
  BeforeAgent: "UserPromptSubmit",
  BeforeTool: "PreToolUse",
  AfterTool: "PostToolUse",
  Notification: "Notification",
  PreCompress: "PreCompact",
  AfterAgent: "Stop",
};

const payloadSchema = agentEventSchema.extend({ hook_event_name: z.string(), prompt_response: z.string().optional() });

const signedOut =
  /No authentication method|Invalid auth method|set an Auth method|Enter Gemini API Key|Failed to sign in\./;

/** Google's reason, such as that it no longer serves this kind of account. It ends at a stack trace, or at the dialog's foot. */
const signInFailure =
  /(?:Failed to sign in\.\s+Message|Error authenticating: \w*Error):\s+(.+?)(?=\n\s*(?:at |\(Use Enter|\n)|$)/s;

const explainKnown = explainBy(
  [/Do you trust the files/, "Gemini CLI asks in its terminal whether you trust this folder, or all worktrees."],
  [/trust the following folders/, "Gemini CLI asks in its terminal whether it may read the attachments."],
  [/not running in a trusted/, "Gemini CLI does not trust this folder. Run `gemini` in it once, and answer."],
  [signedOut, "Gemini CLI is signed out. Run `gemini` to sign in."],
);

export const gemini: Adapter = {
  id: "gemini",
  name: "Gemini CLI",
  aliases: ["gemini_cli"],
  programs: ["gemini"],
  install: "npm install -g @google/gemini-cli",
  testedWith: "0.72.0",
  abilities: { ...allAbilities, modes: ["default", "plan", "acceptEdits", "bypass"], planExit: false, effort: false },

  // A prompt on the command line would run behind the trust dialog, and again after the restart that follows it.
  async interactive(invocation) {
    const command = await common(invocation, sessionInstructions(invocation));
    if (invocation.conversation) command.args.push(`--resume=${invocation.conversation}`);
    return { ...command, meter: transcriptMeter(recordedCall) };
  },

  async headless(invocation) {
    const command = await common(invocation, invocation.definition?.prompt);
    command.args.push("--output-format=stream-json");
    return { ...command, reader: jsonLinesReader(streamLine) };
  },

  hooks: {
    announcesStart: false,
    async read(name, payload) {
      const { prompt_response, ...native } = payloadSchema.parse(payload);
      const hook_event_name = events[name];
      if (!hook_event_name) return undefined;
      const tool_input = showsPass(native.tool_input) ? withoutPass(native.tool_input) : native.tool_input;
      const event = toolbox.translate({ ...native, tool_input, hook_event_name });
      if (event.notification_type === "ToolPermission") return { ...event, notification_type: "permission_prompt" };
      return name === "AfterAgent" ? turnEnd({ ...event, last_assistant_message: prompt_response }) : event;
    },
    reply(verdict, { hook_event_name: name }, payload) {
      const { decision, reason, halt, context, systemMessage } = verdict;
      // After a tool call a denial would hide the result, and at a stop only a denial makes the agent go on.
      const goOn = name === "Stop" && feedbackOf(verdict);
      const { tool_name: tool = "", tool_input: given } = payloadSchema.parse(payload);
      const isCopied = name === "PreToolUse" && decision !== "allow" && showsPass(given);
      const refusal = decision === "deny" && name !== "PostToolUse" && (reason ?? "Refused.");
      const denial = goOn || refusal || (isCopied && "Call it again, without what Jidoka added to an earlier call.");
      const updated = toolbox.toNative(tool, verdict.updatedInput);
      const passed = name === "PreToolUse" && decision === "allow" && withPass(tool, updated ?? withoutPass(given));
      return {
        systemMessage,
        ...(halt !== undefined && { continue: false, stopReason: halt }),
        ...(denial && { decision: "deny", reason: denial }),
        hookSpecificOutput: {
          additionalContext: name === "PostToolUse" ? feedbackOf(verdict) : context,
          tool_input: passed || updated,
        },
      };
    },
  },

  look: lookFor({
    marker: /^[ │]{1,2}[>*] /,
    placeholder: /^ {2}(Type your|Press ')/,
    // Whenever its terminal does not have the focus.
    losesCursor: true,
    busy: /esc to cancel/,
    dialog: /╰─+╯\s*$|● +\d+\. /,
  }),
  failure: failureAfter(/^ ?> (?! {2})/, /^✕ (.+)/),
  explain(output) {
    const reason = signInFailure.exec(output)?.[1];
    return reason ? `Gemini CLI could not sign in: ${oneLine(reason, 400)}` : explainKnown?.(output);
  },
  signedOut,
  lostConversation: /Error resuming session: (Invalid session identifier|No previous sessions)/,
  enterDelay: 300,
};

const modeNames: Record<PermissionMode, string> = {
  default: "default",
  plan: "plan",
  acceptEdits: "auto_edit",
  auto: "auto_edit",
  bypass: "yolo",
};

/** Gemini CLI takes hooks from no flag. So it gets a home that is the user's own, plus one extension. */
async function common(invocation: Invocation, instructions = ""): Promise<Command> {
  const { env, mode, model, readable, mcp, hooks, scratch } = invocation;
  const home = env.GEMINI_CLI_HOME || homeOf(env);
  const [real, folder] = [join(home, ".gemini"), join(scratch, ".gemini")];

  const command = (name: string): string =>
    process.platform === "win32" ? inPowerShell(name, hooks.command(name)) : hooks.command(name);
  // It may be set to keep its own environment from hooks.
  const hookEnv = { JIDOKA_HOOK: env.JIDOKA_HOOK, JIDOKA_HOOK_URL: hooks.url };
  const handlers = forEvents(Object.keys(events), (name) => [
    {
      // The automatic PreCompress comes before every call of the model, whether or not it compresses.
      matcher: name === "PreCompress" ? "manual" : undefined,
      hooks: [{ type: "command", name: "Jidoka", command: command(name), env: hookEnv, timeout: hookTimeout * 1000 }],
    },
  ]);
  await save(folder, "extensions/jidoka/hooks/hooks.json", { hooks: handlers });
  if (instructions) await save(folder, "extensions/jidoka/GEMINI.md", instructions);
  await save(folder, "extensions/jidoka/gemini-extension.json", {
    name: "jidoka",
    version: "1.0.0",
    // The column chooses the mode. In a headless run, leaving plan mode would switch to yolo.
    excludeTools: ["enter_plan_mode", "exit_plan_mode"],
    mcpServers: mcp && { jidoka: { httpUrl: mcp.url, headers: { Authorization: `Bearer ${mcp.token}` } } },
  });
  const rule = ["[[rule]]", 'mcpName = "jidoka"', 'toolName = "*"', 'decision = "allow"', "priority = 100"];
  await save(folder, "policies/jidoka.toml", [...rule, passPolicy].join("\n"));

  // Conversations are kept in `tmp`, and must outlive this process.
  await mkdir(join(real, "tmp"), { recursive: true });
  const extended = ["extensions", "policies"];
  for (const name of [...extended, "."]) await overlay(join(folder, name), join(real, name));
  for (const name of [".agents", ".env"]) await link(join(home, name), join(scratch, name));

  const args = [...invocation.args, `--approval-mode=${modeNames[mode]}`];
  args.push(...readable.map((path) => `--include-directories=${path}`));
  if (model) args.push(`--model=${model}`);
  return {
    args,
    env: {
      GEMINI_CLI_HOME: scratch,
      GEMINI_CLI_TRUSTED_FOLDERS_PATH: env.GEMINI_CLI_TRUSTED_FOLDERS_PATH ?? join(real, "trustedFolders.json"),
    },
    sendPrompt: true,
    cleanUp: () => keepSaved(folder, real, extended),
  };
}

const said = z.object({ type: z.enum(["gemini", "error"]), content: z.string().catch("") });

/** AfterAgent has all of the turn's text in one, and also follows a failure, or an empty answer that will be retried. */
async function turnEnd(stop: AgentEvent): Promise<AgentEvent | undefined> {
  const last = (await linesOf(stop.transcript_path)).findLast((line) => parseIfFits(said, line));
  const { type, content = stop.last_assistant_message } = parseIfFits(said, last ?? "") ?? {};
  if (content === "") return undefined;
  return { ...stop, hook_event_name: type === "error" ? "StopFailure" : "Stop", last_assistant_message: content };
}

const recordedCall = z
  .object({
    id: z.string(),
    timestamp: z.coerce.date(),
    tokens: z.object({ input: z.number(), cached: z.number(), output: z.number(), thoughts: z.number().default(0) }),
  })
  .transform(({ id, timestamp, tokens: { input, cached, output, thoughts } }) => ({
    id,
    at: timestamp,
    usage: { inputTokens: input - cached, outputTokens: output + thoughts },
  }));

const streamLine = z.union([
  z
    .object({ role: z.literal("assistant"), content: z.string() })
    .transform(({ content }): Step => ({ piece: content })),
  z
    .object({ tool_name: z.string(), parameters: z.record(z.string(), z.unknown()) })
    .transform((call): Step => ({ action: toolbox.describe(call.tool_name, call.parameters) })),
  z
    .object({
      type: z.literal("result"),
      error: z.object({ message: z.string() }).optional(),
      stats: z.object({ input: z.number(), output_tokens: z.number() }).optional(),
    })
    .transform(
      ({ error, stats }): Step => ({
        error: error?.message,
        usage: stats && { inputTokens: stats.input, outputTokens: stats.output_tokens },
      }),
    ),
]);
