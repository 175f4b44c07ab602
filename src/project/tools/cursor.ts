import { posix } from "node:path";
import { textOrList } from "./fields";
import { inShellsAsMeant } from "./lists";
import { runFile, scriptOf, type ToolDefinition } from "./tool";

const file = ".cursor/worktrees.json";

export const cursor: ToolDefinition = {
  files: [file],
  variables: { ROOT_WORKTREE_PATH: "checkout" },
  async read(context) {
    const fields = await context.open(file);
    if (!fields) return undefined;
    const [common, unix, windows] = ["", "-unix", "-windows"].map((end) => {
      const value = fields.get(`setup-worktree${end}`, textOrList);
      return value?.length ? value : undefined;
    });
    const written = (context.platform === "win32" ? windows : unix) ?? common ?? [];
    if (typeof written === "string") {
      const command = await runFile(context, posix.join(".cursor", written.trim()), "ROOT_WORKTREE_PATH");
      return { scripts: { setup: scriptOf(fields, command, "bash") } };
    }
    if (written === windows) return { scripts: { setup: scriptOf(fields, written.join("\n"), "pwsh") } };
    return { scripts: { setup: scriptOf(fields, inShellsAsMeant(written), "bash -e") } };
  },
};
