import { cleanEnv } from "../../scripts/tools/clean-env";
import type { AgentEvent } from "../../src/agents/event";
import { Judge, type Judged } from "../../src/guards/judge";
import { parseConfig } from "../../src/model/config";
import { rulesOf } from "../../src/model/rules";
import type { Answer } from "../../src/model/signal";
import { scratch } from "./scratch";

const env = cleanEnv(scratch());

/** The keeper's judge, with these settings and no agent. It only decides: no tool call is ever run. */
export function aJudge(cwd: string, settings: object = {}, spec: Partial<Judged> = {}) {
  const { config, problems } = parseConfig(settings);
  if (!config) throw new Error(problems.join("\n"));
  const task = { identifier: "W1", uuid: "uuid-1" };
  const rules = rulesOf(config.settings, "claude");
  const rig = {
    asked: [] as string[],
    summaries: [] as string[],
    failures: [] as string[],
    answer: { allow: false, reason: "Denied on the card." } as Answer | undefined,
    judge: new Judge(
      { rules, cwd, checkout: cwd, env, task, mode: "acceptEdits", allow: config.settings.agent.allow, ...spec },
      {
        headless: false,
        async ask({ summary, detail = "" }, signal) {
          rig.asked.push(detail);
          rig.summaries.push(summary);
          return rig.answer ?? new Promise((resolve) => signal.addEventListener("abort", () => resolve(undefined)));
        },
        fail: (reason) => void rig.failures.push(reason),
        log: console.error,
      },
    ),
    on: (hook_event_name: AgentEvent["hook_event_name"], fields: Partial<AgentEvent> = {}) =>
      rig.judge.decide({ hook_event_name, cwd, ...fields }, { signal: new AbortController().signal }),
    tool: (tool_name: string, tool_input: Record<string, unknown> = {}) =>
      rig.on("PreToolUse", { tool_name, tool_input }),
    bash: (command: string) => rig.tool("Bash", { command }),
    write: (file_path: string) => rig.tool("Write", { file_path }),
    wrote: (file_path: string) => rig.on("PostToolUse", { tool_name: "Write", tool_input: { file_path } }),

    /** Those of the commands that are refused, or with `false` those that are not. */
    async refused(commands: string[], isRefused = true) {
      const found: string[] = [];
      for (const command of commands) {
        const { decision, reason = "" } = await rig.bash(command);
        if (reason.includes("could not finish")) throw new Error(`${command}: ${reason}`);
        if ((decision === "deny") === isRefused) found.push(command);
      }
      return found;
    },
    passed: (commands: string[]) => rig.refused(commands, false),
  };
  return rig;
}

/** `jidoka.agentHooks` for one event. */
export function hooksOn(event: string, commands: (string | object)[], matcher?: string) {
  const hooks = commands.map((hook) => ({ type: "command", ...(typeof hook === "string" ? { command: hook } : hook) }));
  return { [event]: [{ matcher, hooks }] };
}

export const says = (output: object) => `echo '${JSON.stringify(output)}'`;
