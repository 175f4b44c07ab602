import type { AgentEvent } from "../../agents/event";
import type { HookHandler } from "../../model/agent-hooks";
import { Backtracking, searchWithinTime } from "../backtracking";
import type { Scene } from "../guard";
import { rulesCover } from "../tool-rule";

export interface MatchedHook extends HookHandler {
  command: string;
  source: string;
  /** Why it could not be told whether the hook applies. */
  undecided?: string;
}

/** What a matcher is tested against. The events that are not here run all of their hooks. */
const matchedField: Partial<Record<AgentEvent["hook_event_name"], keyof AgentEvent>> = {
  PreToolUse: "tool_name",
  PostToolUse: "tool_name",
  Notification: "notification_type",
  SubagentStop: "agent_type",
  PreCompact: "trigger",
  SessionStart: "source",
  SessionEnd: "reason",
};

/** Plain names must be equal, so that `Edit` is not `NotebookEdit`. Anything else is a regular expression. */
export function matches(matcher: string | undefined, value: string): boolean {
  if (!matcher || matcher === "*") return true;
  if (/^[\w|, -]+$/.test(matcher)) return matcher.split(/\s*[|,]\s*/).includes(value);
  return searchWithinTime(matcher, () => new RegExp(matcher).test(value));
}

/** The command hooks for an event. One that several layers have is there once. */
export function matchingHooks(scene: Scene): MatchedHook[] {
  const { event, layers } = scene;
  const field = matchedField[event.hook_event_name];
  const all = layers.flatMap(({ source, agentHooks }) =>
    (agentHooks?.[event.hook_event_name] ?? []).flatMap(({ matcher, hooks }): MatchedHook[] => {
      const commands = hooks
        .filter(({ type }) => type === "command")
        .map((hook) => ({ ...hook, command: hook.command ?? "", source }));
      try {
        if (field && !matches(matcher, String(event[field] ?? ""))) return [];
        return commands.filter((hook) => !hook.if || rulesCover([hook.if], scene, "some"));
      } catch (error) {
        if (!(error instanceof Backtracking)) throw error;
        return commands.map((hook) => ({ ...hook, undecided: error.message }));
      }
    }),
  );
  const keys = all.map(({ command, args, undecided }) => JSON.stringify([command, args, undecided]));
  return all.filter((_, index) => keys.indexOf(keys[index] ?? "") === index);
}
