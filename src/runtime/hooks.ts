import { during } from "../engine/moves/arrival";
import { requestMove } from "../engine/moves/move";
import { environmentOf, variablesOf } from "../engine/prompts/variables";
import { type FinishedRun, isLifecycleGate } from "../engine/runs";
import { chooseAgent } from "../engine/sessions/choice";
import { hookSends, hookStarts, hookSuspends } from "../engine/sessions/hooks";
import { rewriteDescription } from "../engine/tasks/edit";
import type { HookContext } from "../hooks/context";
import { runHook } from "../hooks/runner";
import { type Hook, hookLabel } from "../model/hook";
import { Refusal } from "../model/refusal";
import type { RunResult } from "../model/run";
import type { Task } from "../model/task";
import type { Column } from "../model/workflow";
import { changeContext } from "./changes";
import type { Core } from "./core";
import { runHeadless } from "./headless";
import { outcomeOf } from "./moves";
import { blameFailedSetUp, blameMissingSetUp } from "./project/blame";
import { projectEnvironment } from "./project/environment";
import { SetUpFailure } from "./project/set-up";
import { reviewChange } from "./reviewer";
import { type RunOptions, type RunScope, track } from "./runs";
import { suspendAndWait, workUntilDone } from "./sessions";
import { blameTakenBranch } from "./taken-branch";
import { directoryOf, removeWorktree } from "./worktrees";

export interface HookRun extends Omit<RunOptions, "label" | "hook"> {
  hook: Hook;
  from?: Column;
  to: Column;
  /** Why it is passed over. It is still listed on the card. */
  skip?: string;
  /** In place of the task's own directory. */
  directory?: string;
  /** Added to its environment. */
  env?: Record<string, string>;
  /** The arrival that it is part of. */
  arrival?: string;
  /** Called when the worktree is set up, just before a script starts in it. */
  beforeScript?(path: string): Promise<void>;
}

/** The one way in which a hook runs: for a column, a transition, a gate or Rerun. */
export function perform(core: Core, run: HookRun): Promise<FinishedRun> {
  const { from, to, skip, directory, env, arrival, beforeScript, ...options } = run;
  return track(core, { ...options, label: hookLabel(run.hook) }, async (scope) => {
    if (skip) return { outcome: "skipped", summary: skip };
    if (run.hook.type !== "script" || directory === core.folder) return runHook(run.hook, contextOf(core, run, scope));
    const result = await (directory ? runHook(run.hook, contextOf(core, run, scope)) : runInWorktree(core, run, scope));
    return blameTakenBranch(core, { ...run, id: scope.id }, result).catch(() => result);
  });
}

/** A script needs its worktree to be set up, and its result says when the set-up is what it lacked. */
async function runInWorktree(core: Core, run: HookRun, scope: RunScope): Promise<RunResult> {
  let directory: string;
  try {
    directory = await directoryOf(core, run.task, scope.signal, "required");
  } catch (error) {
    if (!(error instanceof SetUpFailure) || scope.signal.aborted) throw error;
    return blameFailedSetUp(core, scope, error);
  }
  const path = core.task(run.task).worktree?.path;
  const execute = (): Promise<RunResult> => runHook(run.hook, contextOf(core, { ...run, directory }, scope));
  if (path) await run.beforeScript?.(path);
  const result = await (path && prepares(run) ? core.ports.project.prepare(path, execute) : execute());
  return run.kind === "gate" ? blameMissingSetUp(core, scope, result).catch(() => result) : result;
}

/** Whether a script readies the worktree for the work, as a set-up does. It is not run again in a fresh copy. */
function prepares({ kind, source, hook, to }: HookRun): boolean {
  if (kind === "gate") return source === "before_doing" || hook.executeOnce === true;
  return to.role !== "review" && to.role !== "done";
}

/** `TASK_ID` and the rest, for a hook or an agent. */
export function environmentFor(core: Core, task: Task, column: Column, hook = ""): Record<string, string> {
  const agent = task.claim?.external?.agentName ?? task.session?.agent ?? chooseAgent(core, task, column).agent;
  const { uuid: id, port, worktree } = task.validates ? core.task(task.validates) : task;
  return {
    ...environmentOf(task, { board: { id: "1", name: core.ports.host.name }, column, agent, hook }),
    ...projectEnvironment(core.folder, core.settings, { id, port, worktree }),
  };
}

export function contextOf(core: Core, run: HookRun, scope: RunScope): HookContext {
  const { task, hook, to, arrival } = run;
  const { signal, write } = scope;
  const name = isLifecycleGate(run) ? run.source : (hook.name ?? hook.type);
  /** A gate runs before the card is admitted, and an agent at work would be past it. */
  const refuseAsGate = (): void => {
    if (run.kind !== "gate") return;
    throw new Refusal(`a ${hook.type} hook cannot be a gate. List it under the column's hooks`);
  };
  return {
    run: scope.id,
    signal,
    abort: (reason) => void core.jobs.cancel(scope.id, reason),
    settings: core.settings,
    folder: core.folder,
    from: run.from,
    to,
    write,
    task: () => core.task(task),
    variables: () => variablesOf(core.task(task), core.folder),
    environment: () => ({ ...environmentFor(core, core.task(task), to, name), ...run.env }),
    directory: async () => run.directory ?? directoryOf(core, task, signal),
    removeWorktree: (options) => removeWorktree(core, task, options, signal),
    async startAgent({ prompt, ...override }) {
      refuseAsGate();
      await core.state.record(during(arrival, hookStarts), { task, override, prompt });
    },
    async workUntilDone(override) {
      refuseAsGate();
      const isStarted =
        run.resumed || (await core.state.record(during(arrival, hookStarts), { task, override, work: true }));
      if (!isStarted) return;
      await workUntilDone(core, task, signal).catch(async (error) => {
        // Cancel and the time limit stop the agent too. A later move decides for itself what becomes of it.
        if (signal.aborted && !run.parent?.aborted) await core.state.record(hookSuspends, { task });
        throw error;
      });
    },
    send: (template) => core.state.record(during(arrival, hookSends), { task, template }),
    suspendAgent: () => suspendAndWait(core, task, signal, arrival),
    runHeadless: ({ prompt, mode, ...override }) => runHeadless(core, scope, { prompt, mode, override }),
    review: ({ prompt, ...override }) => reviewChange(core, scope, { instructions: prompt, override }),
    async move(target) {
      refuseAsGate();
      const column = target === "next" ? nextColumnOf(core, core.task(task)) : target;
      const ticket = await core.state.record(requestMove, { task, column, by: "hook", arrival });
      const { moved, reason } = await outcomeOf(core, ticket);
      return { moved, reason };
    },
    rewriteDescription: (description) => core.state.record(rewriteDescription, { task, description }),
    playSound: (sound) => core.ports.host.playSound(sound),
    ...changeContext(core, scope, run),
  };
}

function nextColumnOf(core: Core, task: Task): string {
  const { columns } = core.config.workflow;
  const next = columns.find((_, index) => columns[index - 1]?.id === task.column);
  if (!next) throw new Refusal(`there is no column after ${core.column(task.column).name}`);
  return next.id;
}
