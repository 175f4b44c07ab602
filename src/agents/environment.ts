import { delimiter, dirname } from "node:path";
import { pathKey } from "./executable";

/** Set by the editor for its extension host, or by a Claude Code session that started the editor. */
const inherited = /^(ELECTRON_|VSCODE_(?!GIT_)|TERM_PROGRAM|CLAUDECODE$|CLAUDE_CODE_ENTRYPOINT$)/;

export function withoutEditor(env: NodeJS.ProcessEnv): Record<string, string> {
  const kept = Object.entries(env).filter(([name, value]) => value !== undefined && !inherited.test(name));
  return Object.fromEntries(kept) as Record<string, string>;
}

/** Later values win. On Windows a profile's `PATH` must replace the inherited `Path`, not stand beside it. */
export function mergeEnvironments(...layers: (Record<string, string> | undefined)[]): Record<string, string> {
  const entries = layers.flatMap((layer) => Object.entries(layer ?? {}));
  if (process.platform !== "win32") return Object.fromEntries(entries);
  const spellings = new Map(entries.map(([name]) => [name.toUpperCase(), name] as const).reverse());
  return Object.fromEntries(entries.map(([name, value]) => [spellings.get(name.toUpperCase()), value]));
}

/** The environment for a CLI that was found at `executable`. */
export function agentEnvironment(env: Record<string, string>, executable: string): Record<string, string> {
  const result: Record<string, string> = { ...env, TERM: "xterm-256color", COLORTERM: "truecolor" };

  // A CLI in a version manager's folder needs the Node that lies beside it.
  const key = pathKey(env);
  const path = env[key]?.split(delimiter) ?? [];
  if (!path.includes(dirname(executable))) result[key] = [...path, dirname(executable)].join(delimiter);

  // A proxy cannot reach the keeper, and must not see what the hooks carry.
  if (Object.keys(env).some((name) => /^(https?|all)_proxy$/i.test(name))) {
    const own = env.no_proxy ?? env.NO_PROXY;
    // A star means every host only where it stands alone.
    const direct = own === "*" ? own : [own, "127.0.0.1"].filter(Boolean).join(",");
    Object.assign(result, { NO_PROXY: direct, no_proxy: direct });
  }
  return result;
}
