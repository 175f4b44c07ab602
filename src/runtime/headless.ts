import { agentNamed } from "../agents/profiles";
import { used } from "../engine/runs";
import { firstWish } from "../engine/sessions/choice";
import { slotReturned, slotWanted } from "../engine/sessions/queue";
import type { AgentOverride, PermissionMode, Usage } from "../model/agent";
import type { Core } from "./core";
import type { JobScope, RunScope } from "./runs";
import { agentRunFor } from "./sessions";
import { directoryOf } from "./worktrees";

interface Errand {
  prompt: string;
  mode: PermissionMode;
  override: AgentOverride;
}

/** A separate agent with no terminal, in the task's directory and on the task's slot. Resolves with its answer. */
export function runHeadless(core: Core, scope: RunScope, { prompt, mode, override }: Errand): Promise<string> {
  return withSlot(core, scope, async () => {
    const { signal, write } = scope;
    const cwd = await directoryOf(core, scope.task, signal);
    const task = core.task(scope.task);
    // A column's agent and definition are for its session.
    const choice = { ...firstWish(core, [override, { agent: task.agent, model: task.model }]), mode };
    const count = ({ usage, unguarded }: { usage?: Usage; unguarded?: boolean }): Promise<void> =>
      core.state.record(used, { task: scope.task, usage, unguarded });
    // Beforehand where it is certain, since a reload ends the run with no account of it.
    const { adapter } = agentNamed(choice.agent, core.settings.agent.profiles);
    if (mode !== "plan" && !adapter.abilities.toolVeto) await count({ unguarded: true });
    const run = { ...agentRunFor(core, task, choice, cwd), prompt, signal, onOutput: write, onFailure: count };
    const { text, ...account } = await core.ports.agents.runHeadless(run);
    await count(account);
    return text;
  });
}

export async function withSlot<Result>(
  core: Core,
  { id, task, signal }: JobScope,
  work: () => Promise<Result>,
): Promise<Result> {
  await core.state.record(slotWanted, { task, run: id });
  try {
    await core.state.until(() => core.task(task).slot?.held, signal);
    return await work();
  } finally {
    await core.state.record(slotReturned, { task, run: id });
  }
}
