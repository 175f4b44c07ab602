import { createHash } from "node:crypto";
import type { HookAccess } from "./adapter";
import { hookTimeout } from "./common/hooks";
import { printable } from "./text";

/** Codex asks the person again about each hook whose text or limit has changed, and allows the last two 3 seconds. */
const timeouts = {
  SessionStart: hookTimeout,
  UserPromptSubmit: hookTimeout,
  PreToolUse: hookTimeout,
  PermissionRequest: hookTimeout,
  PostToolUse: hookTimeout,
  PreCompact: hookTimeout,
  SubagentStop: hookTimeout,
  Stop: hookTimeout,
  Interrupt: 3,
  SessionEnd: 3,
};

/** Without control characters, a JSON string is also a TOML string. */
export function toml(text: string): string {
  return JSON.stringify(printable(text));
}

/** The settings for `-c` that give Codex the hooks, and outweigh a config file that has switched them off. */
export function hookSettings({ command }: HookAccess): string[] {
  const hooks = Object.entries(timeouts).map(
    ([name, timeout]) => `hooks.${name}=[{hooks=[{type="command",command=${toml(command(name))},timeout=${timeout}}]}]`,
  );
  return ["features.hooks=true", ...hooks, stateSetting(() => "enabled=true")];
}

/**
 * Without a terminal Codex skips each hook that nobody has trusted, and says nothing. This vouches for Jidoka's own, for
 * one run. `--dangerously-bypass-hook-trust` would also run any hook that an agent has written into the worktree.
 */
export function trustSetting({ command }: HookAccess): string {
  return stateSetting((name, timeout) => {
    // Codex takes the digest of this JSON, with its keys in order.
    const hook = {
      event_name: snakeCase(name),
      hooks: [{ async: false, command: command(name), timeout, type: "command" }],
    };
    return `enabled=true,trusted_hash="sha256:${createHash("sha256").update(JSON.stringify(hook)).digest("hex")}"`;
  });
}

/** Codex knows a hook by its file and its place in it, and makes up a file for the command line. */
function stateSetting(state: (name: string, timeout: number) => string): string {
  const file = process.platform === "win32" ? "C:\\<session-flags>\\config.toml" : "/<session-flags>/config.toml";
  const entries = Object.entries(timeouts).map(
    ([name, timeout]) => `${toml(`${file}:${snakeCase(name)}:0:0`)}={${state(name, timeout)}}`,
  );
  return `hooks.state={${entries.join(",")}}`;
}

function snakeCase(name: string): string {
  return name.replace(/\B[A-Z]/g, "_$&").toLowerCase();
}
