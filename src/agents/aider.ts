import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Adapter, Invocation, Reader } from "./adapter";
import { causeIn, takeAnswer } from "./aider-answer";
import { explainBy } from "./common/explain";
import { save } from "./common/files";
import { custom } from "./custom";

export const aider: Adapter = {
  id: "aider",
  name: "Aider",
  programs: ["aider"],
  install: "https://aider.chat/docs/install.html",
  abilities: {
    ...custom.abilities,
    modes: ["default", "plan", "acceptEdits"],
    model: true,
    effort: true,
    resume: true,
  },

  // `--message` would exit after one turn, so the prompt is typed.
  async interactive(invocation) {
    const conversation = invocation.conversation ?? randomUUID();
    const history = historyOf(conversation, invocation.checkout);
    await ignoredFolder(dirname(history));
    const args = await commonArgs(invocation, history);
    if (invocation.conversation) args.push("--restore-chat-history");
    return { args, conversation, sendPrompt: true, answer: (screen) => takeAnswer(modelLog(invocation), screen) };
  },

  async headless(invocation) {
    const { scratch, prompt = "" } = invocation;
    const args = await commonArgs(invocation, join(scratch, "chat.md"));
    args.push("--no-pretty", "--no-stream", "--message-file", await save(scratch, "prompt.md", prompt));
    // With nobody to ask, it says yes to opening every address in an error message.
    return { args, env: { BROWSER: "true" }, reader: reader(modelLog(invocation)) };
  },

  // It restores a history that is missing as an empty one.
  hasConversation: async (id, { checkout }) => existsSync(historyOf(id, checkout)),

  // Its prompt is `> `, after the name of the chat mode. Its questions end in a default, such as `[Yes]: `.
  look: ({ lines, cursor }) => (/^[\w -]*>( |$)|\]: *$/.test(lines[cursor.row] ?? "") ? undefined : "busy"),
  explain: explainBy([
    /AuthenticationError|no API keys were provided/i,
    "Aider has no API key for its model. Set one in `.aider.conf.yml` or in the profile's `env`.",
  ]),
};

/** The board commits the work and keeps the worktree clean. */
const leftToBoard = ["auto-commits", "dirty-commits", "gitignore"];
/** `--yes-always` would agree to upgrades, to analytics, and to fetching each address in a task's text. */
const unasked = ["check-update", "show-release-notes", "analytics", "detect-urls"];

async function commonArgs(invocation: Invocation, history: string): Promise<string[]> {
  const { args, mode, model, effort, cwd, scratch } = invocation;
  await ignoredFolder(join(repositoryOf(cwd) ?? cwd, ".aider.tags.cache.v4"));
  return [
    ...[...leftToBoard, ...unasked].map((name) => `--no-${name}`),
    ...["--chat-history-file", history, "--input-history-file", join(scratch, "input")],
    ...args,
    ...["--llm-history-file", modelLog(invocation)],
    // It passes the word on as it is, and most providers know none above `high`.
    ...(effort ? [`--reasoning-effort=${effort === "low" || effort === "medium" ? effort : "high"}`] : []),
    ...(model ? [`--model=${model}`] : []),
    ...(mode === "plan" ? ["--chat-mode", "ask"] : []),
    // It still runs no shell command without a person's Yes.
    ...(mode === "plan" || mode === "default" ? [] : ["--yes-always"]),
  ];
}

function historyOf(conversation: string, checkout: string): string {
  return join(checkout, ".jidoka", "aider", `${conversation}.md`);
}

function modelLog({ scratch }: Invocation): string {
  return join(scratch, "model.log");
}

function reader(log: string): Reader {
  let output = "";
  return {
    line(line) {
      output = `${output}${line}\n`.slice(-8000);
      return line;
    },
    result() {
      const text = takeAnswer(log, output);
      if (text === undefined) throw new Error(causeIn(output));
      return { text };
    },
  };
}

async function ignoredFolder(folder: string): Promise<void> {
  await save(folder, ".gitignore", "*\n");
}

function repositoryOf(folder: string): string | undefined {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : repositoryOf(dirname(folder));
}
