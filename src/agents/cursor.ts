import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import * as z from "zod";
import type { Adapter, Invocation, Reader } from "./adapter";
import { explainBy } from "./common/explain";
import { lookForDialog } from "./common/input-box";
import { asOperand } from "./common/operand";
import { jsonLinesReader, type Step } from "./common/reader";
import { custom } from "./custom";
import { homeOf } from "./executable";
import { parseIfFits } from "./json";

/** Cursor reads hooks from the user's and the project's `hooks.json`, and Jidoka edits neither. */
export const cursor: Adapter = {
  id: "cursor",
  name: "Cursor CLI",
  aliases: ["cursor_agent"],
  // Its newer name, `agent`, is also that of other programs.
  programs: ["cursor-agent", "agent"],
  install: "https://cursor.com/docs/cli",
  abilities: { ...custom.abilities, modes: ["plan", "acceptEdits", "bypass"], model: true, resume: true },

  async interactive(invocation) {
    const { mode, prompt } = invocation;
    const conversation = invocation.conversation ?? (await createChat(invocation));
    const args = commonArgs(invocation);
    if (mode === "plan") args.push("--mode", "plan");
    if (conversation) args.push("--resume", conversation);
    if (prompt) args.push(asOperand(prompt));
    return { args, conversation };
  },

  headless(invocation) {
    const { mode, program, prompt = "" } = invocation;
    // It refuses a folder that it has not seen, as each worktree is. No run starts unless the editor trusts the workspace.
    const args = [...commonArgs(invocation), "--print", "--trust", "--output-format", "stream-json"];
    if (mode === "plan") args.push("--mode", "ask");
    // With `--force` only the sandbox holds its commands back. Windows has none, so there it runs just those that are allowed.
    const hasSandbox = process.platform !== "win32";
    if (hasSandbox && (mode === "acceptEdits" || mode === "auto")) args.push("--force", "--sandbox", "enabled");
    const sendPrompt = Buffer.byteLength(prompt) > program.longestPrompt;
    return { args: sendPrompt ? args : [...args, asOperand(prompt)], sendPrompt, reader: reader() };
  },

  hasConversation: (id, { env }) => hasChat(id, env),

  look: lookForDialog(/\(y\)|\(esc or n|\[q\] Quit|Press any key/),
  explain: explainBy(
    [/Workspace Trust Required/i, "Cursor CLI does not trust this folder yet. Answer it in a terminal."],
    [/Authentication required|not logged in|agent login/i, "Cursor CLI is signed out. Run `agent login`."],
  ),
  enterDelay: 200,
};

function commonArgs({ args, mode, model }: Invocation): string[] {
  return [...args, ...(model ? [`--model=${model}`] : []), ...(mode === "bypass" ? ["--force"] : [])];
}

/** If this fails, the session still starts and shows the cause. It then has nothing to resume. */
async function createChat({ program, cwd, env }: Invocation): Promise<string | undefined> {
  const created = promisify(execFile)(program.file, [...program.args, "create-chat"], { cwd, env, timeout: 20_000 });
  const { stdout } = await created.catch(() => ({ stdout: "" }));
  return /^[\w-]{8,}$/m.exec(stdout)?.[0];
}

/** It resumes a chat that is gone as an empty one. Where it keeps them is not documented, so this may not find out. */
async function hasChat(id: string, env: Invocation["env"]): Promise<boolean> {
  const { CURSOR_CONFIG_DIR, XDG_CONFIG_HOME } = env;
  const homes = [CURSOR_CONFIG_DIR, XDG_CONFIG_HOME && join(XDG_CONFIG_HOME, "cursor"), join(homeOf(env), ".cursor")];
  const stores = homes.flatMap((home) => (home && existsSync(join(home, "chats")) ? join(home, "chats") : []));
  for (const store of stores) {
    const workspaces = await readdir(store).catch(() => undefined);
    if (!workspaces || workspaces.some((workspace) => existsSync(join(store, workspace, id)))) return true;
  }
  return stores.length === 0;
}

/** A run that it refuses also exits with 0, but says why in plain text and gives no `result`. */
function reader(): Reader {
  const events = jsonLinesReader(streamLine);
  let hasResult = false;
  let plain = "";
  return {
    line(text) {
      const event = parseIfFits(z.looseObject({ type: z.unknown() }), text);
      hasResult ||= event?.type === "result";
      if (event) return events.line(text);
      plain = `${plain}${text}\n`.slice(-1000);
      return text || undefined;
    },
    result() {
      if (!hasResult) throw new Error(plain.trim() || "it ended without an answer");
      return events.result();
    },
  };
}

const rejectedCall = z.object({ result: z.object({ rejected: z.looseObject({}) }) });

const streamLine = z.union([
  z
    .object({ type: z.literal("result"), is_error: z.literal(true), result: z.string() })
    .transform(({ result }): Step => ({ error: result })),
  z
    .object({ type: z.literal("assistant"), message: z.object({ content: z.array(z.object({ text: z.string() })) }) })
    .transform(({ message }): Step => ({ message: message.content.map(({ text }) => text).join("") })),
  z
    .object({ subtype: z.literal("started"), tool_call: z.looseObject({}) })
    .transform(({ tool_call }): Step => ({ action: toolOf(tool_call) })),
  z
    .object({ subtype: z.literal("completed"), tool_call: z.record(z.string(), z.unknown()) })
    .refine(({ tool_call }) => Object.values(tool_call).some((call) => rejectedCall.safeParse(call).success))
    .transform(({ tool_call }): Step => ({ action: `${toolOf(tool_call)} was refused` })),
]);

function toolOf(call: object): string | undefined {
  return Object.keys(call)[0]?.replace(/ToolCall$/, "");
}
