import type { Definition } from "../agents/adapter";
import type { AgentEvent, Verdict } from "../agents/event";
import type { Guards, Layer } from "../model/guards";
import type { Call } from "./call";
import type { Footprint } from "./loss/footprint";

/** One event, and all that a check may know about it. */
export interface Scene {
  event: AgentEvent;
  /** What the tool call does. It is worked out once, when a guard first asks. */
  call: Call;
  guards: Guards;
  /** The agent hooks and validation that apply now. */
  layers: Layer[];
  definition?: Definition;
  /** Where the agent was started: the workspace folder, or its counterpart in the task's worktree. */
  cwd: string;
  /** The user's own checkout. */
  checkout: string;
  /** The task's own branch and the one that it lands in, if it has a worktree. */
  branches: { branch?: string; base?: string };
  footprint: Footprint;
  env: Record<string, string>;
  isReadOnly: boolean;
  signal: AbortSignal;
}

export interface Finding extends Verdict {
  exitCode?: number;
  /** For the trace, where there is more to see than `reason`. */
  output?: string;
  /** With `ask`: the question in one line, for the card. */
  summary?: string;
  /** Who decided, where that is not the check. */
  by?: Pick<Check, "name" | "source">;
}

/** A guard, an agent hook or a validation command. It finds nothing if the event is not its business. */
export interface Check {
  name: string;
  /** The settings that it is from. A built-in guard has none. */
  source?: string;
  run(scene: Scene): Finding | undefined | Promise<Finding | undefined>;
}

export function deny(reason: string): Finding {
  return { decision: "deny", reason };
}
