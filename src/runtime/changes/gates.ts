import type { Checkpoint } from "../../engine/moves/checkpoints";
import type { FinishedRun } from "../../engine/runs";
import type { Core } from "../core";
import { gatesOf, runCheckpoints } from "../gates";

interface Gates {
  /** True also if there are no gates. */
  hasPassed(tree: string): boolean;
  /** Runs them in the worktree. Resolves with the run that did not pass, or with nothing. */
  check(): Promise<FinishedRun | undefined>;
}

const source = "after_doing";

/** What work has to pass before it is landed or proposed. Both work from any column, so no move may have checked it. */
export async function workGates(core: Core, task: string, signal: AbortSignal): Promise<Gates> {
  const { gates } = core.config.workflow;
  const written = await gatesOf(core, { kind: "lifecycle", source, stride: true, hooks: gates[source] });
  // A landing among them would wait for itself, or land work that was only to be proposed.
  const hooks = written.filter(({ type }) => type !== "land");
  const checkpoints: Checkpoint[] = core.task(task).unguarded ? [{ kind: "protection", source: "guards" }] : [];
  // A column's gates ignore `gateDirectory`, and these must too: only the worktree holds the combined tree.
  if (hooks.length > 0) checkpoints.push({ kind: "column", source, hooks });
  return {
    hasPassed: (tree) => checkpoints.length === 0 || core.task(task).verified === tree,
    check: () => runCheckpoints(core, { task, to: core.column(core.task(task).column), signal }, checkpoints),
  };
}
