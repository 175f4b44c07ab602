import { existsSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { addUsage, type PermissionMode, type Usage } from "../model/agent";
import { allAbilities } from "./abilities";
import type { Adapter, Command, Invocation } from "./adapter";
import { explainBy, failureAfter } from "./common/explain";
import { save } from "./common/files";
import { feedbackOf, forEvents, hookTimeout, inPowerShell } from "./common/hooks";
import { lookFor } from "./common/input-box";
import { sessionInstructions } from "./common/instructions";
import { jsonLinesReader, type Step } from "./common/reader";
import { Toolbox } from "./common/toolbox";
import { linesOf, transcriptMeter } from "./common/transcript";
import { type AgentEvent, agentEventSchema } from "./event";
import { parseIfFits } from "./json";
import { paste } from "./text";

const toolbox = new Toolbox(
  {
    bash: ["Bash"],
    powershell: ["Bash"],
    create: ["Write", { path: "file_path", file_text: "content" }],
    edit: ["Edit", { path: "file_path", old_str: "old_string", new_str: "new_string" }],
    view: ["Read", { path: "file_path" }],
    glob: ["Glob"],
    grep: ["Grep"],
    rg: ["Grep"],
    web_fetch: ["WebFetch"],
    web_search: ["WebSearch"],
    ask_user: ["AskUserQuestion"],
    task: ["Agent"],
    skill: ["Skill"],
  },
  /^(.+)-(.+)/,
);

/** Its `permissionRequest` also comes for calls that need no permission. Only `notification` means a dialog. */
const events: Record<string, AgentEvent["hook_event_name"]> = {
  sessionStart: "SessionStart",
  userPromptSubmitted: "UserPromptSubmit",
  preToolUse: "PreToolUse",
  postToolUse: "PostToolUse",
  postToolUseFailure: "PostToolUseFailure",
  notification: "Notification",
  preCompact: "PreCompact",
  subagentStop: "SubagentStop",
  agentStop: "Stop",
  sessionEnd: "SessionEnd",
};

const record = z.record(z.string(), z.unknown());
/** Older versions send the arguments as JSON text, and a patch is text in any version. */
const toolArgs = z.union([record, z.string().transform((text) => parseIfFits(record, text) ?? { input: text })]);

const payloadSchema = agentEventSchema.omit({ hook_event_name: true }).extend({
  sessionId: z.string(),
  agentId: z.string().optional(),
  transcriptPath: z.string().optional(),
  toolName: z.string().optional(),
  toolArgs: toolArgs.nullish(),
  toolResult: z.unknown().optional(),
});

const signedOut = /No authentication information|use \/login to sign in/i;

export const copilot: Adapter = {
  id: "copilot",
  name: "Copilot CLI",
  programs: ["copilot"],
  install: "npm install -g @github/copilot",
  testedWith: "1.0.102",
  abilities: { ...allAbilities, modes: ["default", "plan", "acceptEdits", "bypass"], planExit: false },

  async interactive(invocation) {
    const { mode, conversation, prompt } = invocation;
    const { args, env } = await common(invocation, sessionInstructions(invocation));
    // No hook can answer the dialog that `exit_plan_mode` opens.
    args.push(...(mode === "plan" ? ["--mode=plan", "--excluded-tools=exit_plan_mode"] : ["--mode=interactive"]));
    if (conversation) args.push(`--resume=${conversation}`);
    if (prompt) args.push(`--interactive=${asPrompt(prompt)}`);
    return { args, env, meter: transcriptMeter(usageRecord) };
  },

  async headless(invocation) {
    const { args, env } = await common(invocation, invocation.definition?.prompt);
    const usageFile = join(invocation.scratch, "usage.json");
    // Plan mode would answer with a plan. A command that changes anything needs a permission that nobody can give.
    if (invocation.mode === "plan") args.push("--deny-tool=write");
    args.push("--output-format=json", `--usage-output-file=${usageFile}`);
    const { line, result } = jsonLinesReader(outputLine);
    return {
      args,
      env,
      sendPrompt: true,
      reader: { line, result: () => ({ ...result(), usage: usageIn(usageFile) }) },
    };
  },

  hooks: {
    announcesStart: false,
    async read(name, payload) {
      const { sessionId, agentId, transcriptPath, toolName, toolArgs, toolResult, ...event } =
        payloadSchema.parse(payload);
      const hook_event_name = events[name];
      return (
        hook_event_name && {
          ...event,
          ...(toolName && { ...toolbox.toCommon(toolName, toolArgs ?? {}), tool_response: toolResult }),
          ...(event.source === "new" && { source: "startup" }),
          ...(name === "agentStop" && transcriptPath && { last_assistant_message: await answerIn(transcriptPath) }),
          hook_event_name,
          session_id: sessionId,
          agent_id: agentId,
          transcript_path: transcriptPath,
        }
      );
    },
    reply(verdict, { hook_event_name: name }, payload) {
      const { decision, reason, halt, context: additionalContext } = verdict;
      const feedback = feedbackOf(verdict);
      if (name === "PostToolUse") return { additionalContext: feedback };
      if (name === "Stop" || name === "SubagentStop") return feedback ? { decision: "block", reason: feedback } : {};
      if (name !== "PreToolUse") return decision === "deny" ? { decision: "block", reason } : { additionalContext };
      if (halt !== undefined) return { permissionDecision: "deny", permissionDecisionReason: halt };
      const modifiedArgs = toolbox.toNative(payloadSchema.parse(payload).toolName ?? "", verdict.updatedInput);
      return { permissionDecision: decision, permissionDecisionReason: reason, modifiedArgs, additionalContext };
    },
  },

  look: lookFor({
    marker: /^❯ /,
    busy: /^ ?[○◎◉●] \S.* esc /m,
    dialog: /╰─+╯\s*$|enter to (select|confirm)|esc to (cancel|close)/i,
  }),
  // A tool call that failed has the same mark.
  failure: failureAfter(/^ ❯ /, /^ ?✗ ((?=\d{3} |.*\b(?:error|failed|limit|quota)\b)[^┃]+)/i),
  explain: explainBy(
    [/Do you trust the files/, "Copilot CLI asks in its terminal whether you trust this folder."],
    [signedOut, "Copilot CLI is signed out. Run `copilot login`."],
  ),
  signedOut,
  lostConversation: /No session, task, or name matched/,
  // The space closes the menu that a last word with `@` or `/` opens.
  keys: ({ text, kind }) => [paste(`${kind === "text" ? asPrompt(text) : text} `)],
};

/** Its input box takes these for commands although they have no slash. */
function asPrompt(text: string): string {
  return /^\s*(help|exit print|[?$])\s*$/i.test(text) ? `Message: ${text}` : text;
}

const modeArgs: Record<PermissionMode, string[]> = {
  default: [],
  plan: [],
  acceptEdits: ["--allow-tool=write"],
  auto: ["--allow-tool=write"],
  bypass: ["--allow-all"],
};

async function common(invocation: Invocation, instructions?: string): Promise<Pick<Command, "args" | "env">> {
  const { mode, model, effort, readable, mcp, hooks, scratch } = invocation;
  const handlers = forEvents(Object.keys(events), (name) => [
    {
      type: "command",
      bash: hooks.command(name),
      powershell: inPowerShell(name, hooks.command(name)),
      timeoutSec: hookTimeout,
    },
  ]);
  await save(scratch, "plugin/plugin.json", { name: "jidoka" });
  await save(scratch, "plugin/hooks.json", { version: 1, hooks: handlers });
  const args = [...invocation.args, `--plugin-dir=${join(scratch, "plugin")}`, ...modeArgs[mode]];
  args.push(...readable.map((folder) => `--add-dir=${folder}`));
  if (model) args.push(`--model=${model}`);
  if (effort) args.push(`--reasoning-effort=${effort}`);
  if (mcp) {
    const jidoka = { type: "http", url: mcp.url, headers: { Authorization: `Bearer ${mcp.token}` }, tools: ["*"] };
    const file = await save(scratch, "mcp.json", { mcpServers: { jidoka } });
    args.push(`--additional-mcp-config=@${file}`, "--allow-tool=jidoka");
  }
  if (!instructions) return { args };
  await save(scratch, ".github/instructions/jidoka.instructions.md", instructions);
  const folders = [invocation.env.COPILOT_CUSTOM_INSTRUCTIONS_DIRS, scratch].filter(Boolean);
  return { args, env: { COPILOT_CUSTOM_INSTRUCTIONS_DIRS: folders.join(",") } };
}

const said = z.object({
  type: z.enum(["user.message", "assistant.message"]),
  data: z.object({ content: z.string(), agentMode: z.string().optional() }),
});

/** The last message of the turn that has just ended; in plan mode, the plan's file if the agent wrote one. */
async function answerIn(transcript: string): Promise<string | undefined> {
  const lines = await linesUpToStop(transcript);
  const start = lines.findLastIndex((line) => line.startsWith('{"type":"user.message"'));
  const [prompt, ...answers] = lines.slice(start).flatMap((line) => parseIfFits(said, line)?.data ?? []);
  const answer = answers.at(-1)?.content;
  if (prompt?.agentMode !== "plan") return answer;
  return readFile(join(dirname(transcript), "plan.md"), "utf8").catch(() => answer);
}

/** Nothing says that the transcript is written before a hook is called, but the call itself is recorded in it. */
async function linesUpToStop(transcript: string): Promise<string[]> {
  for (let pause = 10; ; pause *= 2) {
    const lines = await linesOf(transcript);
    const latest = lines.findLast((line) => /^\{"type":"(user\.|assistant\.|hook\.start".*"agentStop")/.test(line));
    if (!latest || latest.startsWith('{"type":"hook.') || pause > 1000) return lines;
    await sleep(pause);
  }
}

const tokens = z
  .object({ inputTokens: z.number(), cacheReadTokens: z.number().default(0), outputTokens: z.number() })
  .transform((n): Usage => ({ inputTokens: n.inputTokens - n.cacheReadTokens, outputTokens: n.outputTokens }));

const usageRecord = z
  .object({
    type: z.literal("session.usage_record"),
    id: z.string(),
    timestamp: z.coerce.date(),
    data: z.object({ usage: tokens }),
  })
  .transform(({ id, timestamp, data }) => ({ id, at: timestamp, usage: data.usage }));

const usageReport = z.object({ modelMetrics: z.record(z.string(), z.object({ usage: tokens })) });

function usageIn(file: string): Usage | undefined {
  const report = existsSync(file) ? parseIfFits(usageReport, readFileSync(file, "utf8")) : undefined;
  return report && Object.values(report.modelMetrics).reduce<Usage>((total, { usage }) => addUsage(total, usage), {});
}

const outputLine = z
  .object({
    type: z.enum(["assistant.message", "tool.execution_start", "session.error"]),
    data: z.object({
      content: z.string().optional(),
      message: z.string().optional(),
      toolName: z.string().optional(),
      arguments: toolArgs.optional(),
    }),
  })
  .transform(
    ({ data: { content, message, toolName, arguments: input } }): Step => ({
      message: content,
      action: toolName && toolbox.describe(toolName, input),
      error: message,
    }),
  );
