import { definitionOf, isVerified } from "../../engine/changes/checked";
import type { Checkpoint } from "../../engine/moves/checkpoints";
import type { FinishedRun } from "../../engine/runs";
import type { Hook } from "../../model/hook";
import type { Core } from "../core";
import { gatesOf, runCheckpoints } from "../gates";

interface Gates {
  /** Whether one of them runs an agent. */
  needsSlot: boolean;
  /** True also if there are no gates. */
  hasPassed(tree: string): boolean;
  /** Runs them in the worktree. Resolves with the run that did not pass, or with nothing. */
  check(tree?: string): Promise<FinishedRun | undefined>;
  /** False once the settings or `.stride.md` ask for other gates. */
  areCurrent(): Promise<boolean>;
}

const source = "after_doing";

/** What work has to pass before it is landed or proposed. Both work from any column, so no move may have checked it. */
export async function workGates(core: Core, task: string, signal: AbortSignal): Promise<Gates> {
  const hooks = await gatesNow(core);
  const protection: Checkpoint[] = core.task(task).unguarded ? [{ kind: "protection", source: "guards" }] : [];
  const isCleared = (tree?: string): boolean =>
    hooks.length === 0 || (!!tree && isVerified(core.task(task), tree, hooks));
  return {
    needsSlot: hooks.some(({ type }) => type === "agent" || type === "refine-prompt"),
    hasPassed: (tree) => protection.length === 0 && isCleared(tree),
    check(tree) {
      // A column's gates ignore `gateDirectory`, and these must too: only the worktree holds the combined tree.
      const own: Checkpoint[] = isCleared(tree) ? [] : [{ kind: "column", source, hooks }];
      return runCheckpoints(core, { task, to: core.column(core.task(task).column), signal }, [...protection, ...own]);
    },
    areCurrent: async () => definitionOf(await gatesNow(core)) === definitionOf(hooks),
  };
}

async function gatesNow(core: Core): Promise<Hook[]> {
  const written = await gatesOf(core, {
    kind: "lifecycle",
    source,
    stride: true,
    hooks: core.config.workflow.gates[source],
  });
  // A landing among them would wait for itself, or land work that was only to be proposed.
  return written.filter(({ type }) => type !== "land");
}
