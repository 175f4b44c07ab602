import { homedir } from "node:os";
import { join } from "node:path";
import * as z from "zod";
import { readText } from "../../store/text";
import type { Invocation } from "../adapter";
import { parseIfFits } from "../json";

/** The user's three Claude Code settings files, weakest first. The local one is the checkout's, also in a worktree. */
export function settingsFiles(project: string, checkout: string, env: NodeJS.ProcessEnv): string[] {
  const home = env.CLAUDE_CONFIG_DIR ?? join(env.HOME ?? env.USERPROFILE ?? homedir(), ".claude");
  return [
    join(home, "settings.json"),
    join(project, ".claude", "settings.json"),
    join(checkout, ".claude", "settings.local.json"),
  ];
}

const restriction = z.union([
  z.object({ allowedHttpHookUrls: z.array(z.unknown()) }),
  z.object({ sandbox: z.object({ enabled: z.literal(true) }) }),
]);

/** The usual reasons why an http hook does not arrive. Knowing them beforehand only saves a second start. */
export async function restrictsHttpHooks({ cwd, checkout, env }: Invocation): Promise<boolean> {
  const texts = await Promise.all(settingsFiles(cwd, checkout, env).map((file) => readText(file).catch(() => "")));
  return texts.some((text) => parseIfFits(restriction, text));
}
