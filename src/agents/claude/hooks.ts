import * as z from "zod";
import type { Adapter, Invocation } from "../adapter";
import { forEvents, hookTimeout, isToolGate, witnessEvent } from "../common/hooks";
import { type AgentEvent, agentEventSchema } from "../event";
import { editTools } from "../tools";
import { claudeReply } from "./reply";
import { restrictsHttpHooks } from "./settings-files";

export const claudeHooks: Adapter["hooks"] = { announcesStart: true, mayGoOn: true, read, reply: claudeReply };

/** A hook that fails stops the call or loses the event, so a field that changes its type must not fail it. */
const essentials = z.object(
  agentEventSchema.pick({ hook_event_name: true, session_id: true, cwd: true, tool_name: true, tool_input: true })
    .shape,
);

function read(_name: string, payload: unknown): AgentEvent {
  return agentEventSchema.safeParse(payload).data ?? essentials.parse(payload);
}

/** Claude Code spends some 8 ms on any hook, which is as long as these tools take. */
const allButFileTools = `^(?!(${["Read", "Glob", "Grep", ...editTools].join("|")})$)`;

/**
 * An http hook costs no process, but a setting, a policy or a sandbox can cut it off. So each prompt is also reported
 * through the relay, and is refused unless it arrives both ways. SessionStart is sent to commands only.
 */
export async function hookSettings(invocation: Invocation): Promise<object> {
  const { url, command, followsFileTools, hasHttpFailed } = invocation.hooks;
  const usesHttp = !hasHttpFailed && !(await restrictsHttpHooks(invocation));
  const relayed = (name: string): object => ({ type: "command", command: command(name) });
  const handlers = (name: string): object[] => {
    if (!usesHttp || name === "SessionStart") return [relayed(name)];
    return [{ type: "http", url: `${url}/${name}` }, ...(name === "UserPromptSubmit" ? [relayed(witnessEvent)] : [])];
  };
  const hooks = forEvents(agentEventSchema.shape.hook_event_name.options, (name) => [
    {
      matcher: name === "PostToolUse" && !followsFileTools ? allButFileTools : undefined,
      hooks: handlers(name).map((handler) => ({
        ...handler,
        timeout: hookTimeout,
        onFailure: isToolGate(name) ? "block" : undefined,
      })),
    },
  ]);
  // A project's `disableAllHooks` would otherwise blind the board and switch the guards off.
  return { disableAllHooks: false, hooks };
}
