import { hasCommands } from "../shell";
import { list, text } from "./fields";
import { inSeparateShells } from "./lists";
import { scriptOf, type ToolDefinition, type ToolScript } from "./tool";

const file = ".emdash.json";

export const emdash: ToolDefinition = {
  files: [file],
  variables: {
    EMDASH_ROOT_PATH: "checkout",
    EMDASH_TASK_PATH: "worktree",
    EMDASH_TASK_NAME: "name",
    EMDASH_TASK_ID: "taskId",
    EMDASH_DEFAULT_BRANCH: "base",
    EMDASH_PORT: "port",
  },
  async read({ open }) {
    const fields = await open(file);
    if (!fields) return undefined;
    const shellSetup = fields.get("shellSetup", text) ?? "";
    const scripts = fields.section("scripts");
    const script = (...keys: string[]): ToolScript | undefined => {
      const written = keys.map((key) => scripts.get(key, text) ?? "").filter(hasCommands);
      const whole = written.map((part) => (hasCommands(shellSetup) ? `${shellSetup}\n${part}` : part));
      if (whole.length > 1) return scriptOf(fields, inSeparateShells(whole), "bash -e");
      return scriptOf(fields, whole[0], process.env.SHELL?.endsWith("zsh") ? "zsh" : "bash");
    };
    return {
      scripts: { setup: script("prepare", "setup"), run: script("run"), teardown: script("teardown") },
      copyFiles: fields.get("preservePatterns", list)?.map((pattern) => pattern.replace(/^\.\//, "/")),
    };
  },
};
