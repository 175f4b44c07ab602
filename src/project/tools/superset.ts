import { posix } from "node:path";
import { hasCommands, quote } from "../shell";
import { type Fields, list, text } from "./fields";
import { inOneShell } from "./lists";
import { runFile, scriptOf, type ToolConfig, type ToolDefinition } from "./tool";

const file = ".superset/config.json";
const names = ["setup", "run", "teardown"] as const;

export const superset: ToolDefinition = {
  files: [file, ...names.map((name) => `.superset/${name}.sh`)],
  variables: {
    SUPERSET_ROOT_PATH: "checkout",
    SUPERSET_WORKSPACE_PATH: "worktree",
    SUPERSET_WORKSPACE_NAME: "name",
  },
  async read(context) {
    const { checkout, folder, open } = context;
    const shared = await open(file);
    if (!shared && (await checkout.find(folder, file))) return undefined;
    const local = await open(".superset/config.local.json");
    const cwd = shared?.get("cwd", text)?.trim();
    const move = cwd && cwd !== "." ? [`cd ${quote(cwd)}`] : [];

    const scripts: ToolConfig["scripts"] = {};
    for (const name of names) {
      const base = shared?.get(name, list) ?? [];
      const entries = local ? withLocal(base, local, name) : base;
      const source = entries === base ? shared : local;
      const fallback = await checkout.find(folder, `.superset/${name}.sh`);
      if (source && entries.some(hasCommands)) {
        scripts[name] = scriptOf(source, inOneShell([...move, ...entries]), "bash -e");
      } else if (fallback) {
        const command = await runFile(context, posix.relative(`/${folder}`, `/${fallback}`), "SUPERSET_ROOT_PATH");
        const fromCwd = command.replace(/(?<=^| )\.superset\//i, '"$OLDPWD"/$&');
        scripts[name] = scriptOf({ file: fallback }, move.length > 0 ? `${move} && ${fromCwd}` : command, "bash");
      }
    }
    return { scripts };
  },
};

/** The local file replaces a list, or puts commands around it. */
function withLocal(base: string[], local: Fields, name: string): string[] {
  if (!local.isSection(name)) return local.get(name, list) ?? base;
  const around = local.section(name);
  return [...(around.get("before", list) ?? []), ...base, ...(around.get("after", list) ?? [])];
}
