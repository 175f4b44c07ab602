import * as z from "zod";
import type { PermissionMode } from "../model/agent";
import { hookEvents } from "../model/agent-hooks";

/** `type` is `shell`, which has a `command`, or `subagent`, `workflow`, `monitor` and so on. */
const backgroundTaskSchema = z
  .looseObject({ id: z.string(), type: z.string(), description: z.string(), command: z.string() })
  .partial();

/**
 * One moment in an agent's turn, in the same shape for every CLI. The shape is Claude Code's, because agent hooks get
 * it on stdin. So are the tools: `Bash {command}`, `Write {file_path, content}`, `Edit {file_path}`, `Read {file_path}`,
 * `mcp__server__tool`, and `ExitPlanMode {plan}` and `AskUserQuestion` in a `PermissionRequest`.
 */
export const agentEventSchema = z.looseObject({
  hook_event_name: z.enum([...hookEvents, "PermissionRequest", "PostToolUseFailure", "Interrupt", "StopFailure"]),
  /** The id that resumes the conversation. */
  session_id: z.string().optional(),
  transcript_path: z.string().nullish(),
  cwd: z.string().optional(),
  /** Give it only if the CLI says `plan` while it plans. */
  permission_mode: z.string().optional(),
  /** Set on events from a subagent. */
  agent_id: z.string().optional(),
  agent_type: z.string().optional(),
  tool_name: z.string().optional(),
  tool_input: z.record(z.string(), z.unknown()).optional(),
  /** Every file that the call writes, where one `file_path` cannot say it, as with a patch. */
  file_paths: z.array(z.string()).optional(),
  prompt: z.string().optional(),
  /** SessionStart: `startup`, `resume`, `clear` or `compact`. */
  source: z.string().optional(),
  /** PreCompact: `manual` or `auto`. */
  trigger: z.string().optional(),
  /** Why a session ended. */
  reason: z.string().optional(),
  /** `permission_prompt` and `elicitation_dialog` mean that a dialog waits in the terminal. */
  notification_type: z.string().optional(),
  message: z.string().optional(),
  /** Stop: the agent's answer. StopFailure: what went wrong. */
  last_assistant_message: z.string().nullish(),
  /** Stop: what still runs, and will wake the agent when it ends. */
  background_tasks: z.array(backgroundTaskSchema).optional(),
});
export type AgentEvent = z.infer<typeof agentEventSchema>;

/** What the guards, the agent hooks and the person make of an event. An empty verdict leaves it to the CLI. */
export interface Verdict {
  /**
   * `deny` refuses a tool call, a permission or a prompt, sends `reason` back after a tool call, and makes a stopping
   * agent go on with `reason`. `allow` skips the CLI's own question. An adapter never sees `ask`: the card asks.
   */
  decision?: "allow" | "ask" | "deny";
  reason?: string;
  /** Replaces `tool_input`. */
  updatedInput?: Record<string, unknown>;
  /** More for the model to read. */
  context?: string;
  /** Ends the turn, with this reason for the person. */
  halt?: string;
  /** For the person, in the terminal. */
  systemMessage?: string;
  /** The mode to go on in, once a plan is allowed. */
  mode?: PermissionMode;
}
