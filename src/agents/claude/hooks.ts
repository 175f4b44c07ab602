import * as z from "zod";
import type { Adapter, HookAccess } from "../adapter";
import { forEvents, hookTimeout } from "../common/hooks";
import { type AgentEvent, agentEventSchema } from "../event";
import { editTools } from "../tools";
import { claudeReply } from "./reply";

export const claudeHooks: Adapter["hooks"] = { announcesStart: true, mayGoOn: true, read, reply: claudeReply };

/** Claude Code lets a call through when its http hook fails, so a field that changes its type must not fail it. */
const essentials = z.object(
  agentEventSchema.pick({ hook_event_name: true, session_id: true, cwd: true, tool_name: true, tool_input: true })
    .shape,
);

function read(_name: string, payload: unknown): AgentEvent {
  return agentEventSchema.safeParse(payload).data ?? essentials.parse(payload);
}

/** Claude Code spends some 8 ms on any hook, which is as long as these tools take. */
const allButFileTools = `^(?!(${["Read", "Glob", "Grep", ...editTools].join("|")})$)`;

/** An http hook costs no process. SessionStart is the one event that Claude Code sends to commands only. */
export function hookSettings({ url, command, followsFileTools }: HookAccess): object {
  const handler = (name: string): object =>
    name === "SessionStart" ? { type: "command", command: command(name) } : { type: "http", url: `${url}/${name}` };
  const events = agentEventSchema.shape.hook_event_name.options;
  const hooks = forEvents(events, (name) => [
    {
      matcher: name === "PostToolUse" && !followsFileTools ? allButFileTools : undefined,
      hooks: [{ ...handler(name), timeout: hookTimeout }],
    },
  ]);
  // A project's `disableAllHooks` would otherwise blind the board and switch the guards off.
  return { disableAllHooks: false, hooks };
}
