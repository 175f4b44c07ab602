import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "jsonc-parser";
import * as z from "zod";
import type { PermissionMode, Usage } from "../model/agent";
import { allAbilities } from "./abilities";
import type { Adapter, Command, Invocation } from "./adapter";
import { explainBy } from "./common/explain";
import { save } from "./common/files";
import { feedbackOf } from "./common/hooks";
import { lookFor } from "./common/input-box";
import { sessionInstructions } from "./common/instructions";
import { jsonLinesReader, type Step } from "./common/reader";
import { Toolbox } from "./common/toolbox";
import { transcriptMeter } from "./common/transcript";
import { agentEventSchema } from "./event";
import { type PluginReply, plugin } from "./opencode-plugin";

/** A permission request spells it `filepath`. */
const file = { filepath: "file_path", filePath: "file_path" };

const toolbox = new Toolbox(
  {
    bash: ["Bash"],
    write: ["Write", file],
    edit: ["Edit", { ...file, oldString: "old_string", newString: "new_string", replaceAll: "replace_all" }],
    read: ["Read", file],
    glob: ["Glob"],
    grep: ["Grep"],
    webfetch: ["WebFetch"],
    websearch: ["WebSearch"],
    todowrite: ["TodoWrite"],
    question: ["AskUserQuestion"],
    task: ["Agent"],
    skill: ["Skill"],
    external_directory: ["Access"],
    doom_loop: ["Repeat"],
  },
  /^(.+?)_(.+)/,
);

const signedOut = /Connect a provider|ProviderAuthError|API key is missing/;

export const opencode: Adapter = {
  id: "opencode",
  name: "OpenCode",
  programs: ["opencode"],
  install: "npm install -g opencode-ai",
  testedWith: "1.19.5",
  abilities: { ...allAbilities, modes: ["default", "plan", "acceptEdits", "bypass"], planExit: false, stopVeto: false },

  async interactive(invocation) {
    const { conversation, prompt } = invocation;
    const { args, env } = await common(invocation, sessionInstructions(invocation), "ask");
    if (conversation) args.push(`--session=${conversation}`);
    if (prompt) args.push(`--prompt=${prompt}`);
    return { args, env, meter: transcriptMeter(recordedStep, stepsFile(invocation)) };
  },

  async headless(invocation) {
    const { args, env } = await common(invocation, invocation.definition?.prompt, "ask");
    return { args: ["run", ...args, "--format=json"], env, sendPrompt: true, reader: jsonLinesReader(outputLine) };
  },

  hooks: {
    announcesStart: false,
    read: (_name, payload) => toolbox.translate(agentEventSchema.parse(payload)),
    reply(verdict, { hook_event_name: name }, payload): PluginReply {
      const { decision, reason, halt, context, updatedInput } = verdict;
      const args = toolbox.toNative(agentEventSchema.parse(payload).tool_name ?? "", updatedInput);
      return { decision, reason, halt, args, context: name === "PostToolUse" ? feedbackOf(verdict) : context };
    },
  },

  look: lookFor({
    marker: /^ *┃ {2}/,
    placeholder: /^Ask anything/,
    busy: /esc (again to )?interrupt/,
    dialog: /Permission required|enter (confirm|submit|toggle)|esc dismiss|\S {4,}esc( |$)/m,
  }),
  explain: explainBy([signedOut, "OpenCode is signed out. Run `opencode auth login`."]),
  signedOut,
  lostConversation: /Session not found/,
};

/** Commands that only read, unless they redirect. */
const reading = ["ls", "cat", "head", "tail", "wc", "grep", "pwd", "git status", "git diff", "git log", "git show"];

/** OpenCode allows every command by default, also in its plan agent. */
function commands(otherwise: string): Record<string, string> {
  const allowed = reading.map((command) => [`${command} *`, "allow"]);
  return { "*": otherwise, ...Object.fromEntries(allowed), "*>*": otherwise, "*--output*": otherwise };
}

function permissionsFor(mode: PermissionMode, ask: string): object {
  if (mode === "bypass") return {};
  return mode === "default" ? { edit: ask, bash: commands(ask) } : { bash: commands(ask) };
}

/** OpenCode keeps its conversations in a database, so the plugin writes down what each step has used. */
function stepsFile({ scratch }: Invocation): string {
  return join(scratch, "steps.jsonl");
}

function pluginSource(invocation: Invocation, ask: string): string {
  const { mode, effort, readable, conversation: resumes } = invocation;
  const folders = Object.fromEntries(readable.map((folder) => [join(folder, "*"), "allow"]));
  const options = { defaults: { ...permissionsFor(mode, ask), external_directory: folders }, resumes, effort };
  return `import { appendFileSync } from "node:fs";
const record = (step) => appendFileSync(${JSON.stringify(stepsFile(invocation))}, JSON.stringify(step) + "\\n");
export const jidoka = async (host) => (${plugin})(host, { ...${JSON.stringify(options)}, record });`;
}

const inlineConfig = z.looseObject({
  plugin: z.array(z.unknown()).default([]),
  instructions: z.array(z.string()).default([]),
  mcp: z.looseObject({}).optional(),
  agent: z.looseObject({}).optional(),
  // Otherwise Deny would end the turn as if the work were done.
  experimental: z.looseObject({ continue_loop_on_deny: z.boolean().default(true) }).prefault({}),
});

async function common(invocation: Invocation, instructions = "", ask: string): Promise<Pick<Command, "args" | "env">> {
  const { mode, model, mcp, scratch } = invocation;
  const config = inlineConfig.parse(parse(invocation.env.OPENCODE_CONFIG_CONTENT || "{}"));
  config.plugin.push(pathToFileURL(await save(scratch, "plugin.js", pluginSource(invocation, ask))).href);
  if (instructions) config.instructions.push(await save(scratch, "instructions.md", instructions));
  if (mcp) {
    const headers = { Authorization: `Bearer ${mcp.token}` };
    config.mcp = { ...config.mcp, jidoka: { type: "remote", url: mcp.url, headers, oauth: false } };
  }
  const args = [...invocation.args];
  if (mode === "plan") {
    // An agent of its own, so that none of the user's rules can let it write. A subagent would have other rules.
    const permission = { edit: "deny", task: "deny", bash: commands("deny") };
    config.agent = { ...config.agent, "read-only": { mode: "primary", permission } };
    args.push("--agent=read-only");
  }
  if (mode === "bypass") args.push("--auto");
  if (model) args.push(`--model=${model}`);
  return { args, env: { OPENCODE_CONFIG_CONTENT: JSON.stringify(config) } };
}

const step = z
  .object({
    cost: z.number(),
    tokens: z.object({
      input: z.number(),
      output: z.number(),
      reasoning: z.number(),
      cache: z.object({ write: z.number() }),
    }),
  })
  .transform(
    ({ cost, tokens }): Usage => ({
      inputTokens: tokens.input + tokens.cache.write,
      outputTokens: tokens.output + tokens.reasoning,
      // It is zero for a model whose price OpenCode does not know.
      costUsd: cost || undefined,
    }),
  );

const recordedStep = z
  .looseObject({ id: z.string(), at: z.coerce.date() })
  .transform((part) => ({ id: part.id, at: part.at, usage: step.parse(part) }));

const outputLine = z.union([
  z
    .object({ type: z.literal("text"), part: z.object({ text: z.string() }) })
    .transform(({ part }): Step => ({ message: part.text })),
  z.object({ type: z.literal("step_finish"), part: step }).transform(({ part }): Step => ({ usage: part })),
  z
    .object({ part: z.object({ tool: z.string(), state: z.object({ input: z.record(z.string(), z.unknown()) }) }) })
    .transform(({ part }): Step => ({ action: toolbox.describe(part.tool, part.state.input) })),
  z
    .object({ error: z.object({ name: z.string(), data: z.object({ message: z.string() }).optional() }) })
    .transform(({ error }): Step => ({ error: error.data?.message ?? error.name })),
]);
