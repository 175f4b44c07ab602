import { treeVerified } from "../engine/changes/checked";
import { reasonToSkip, rememberRun } from "../engine/moves/arrival";
import { type Checkpoint, lifecycleCheckpoint } from "../engine/moves/checkpoints";
import { type FinishedRun, succeeded } from "../engine/runs";
import { strideGate } from "../gates/stride";
import { protectedAmong } from "../guards/patterns";
import { isUnlanded } from "../model/changes";
import { delivers, type Hook } from "../model/hook";
import { hasAgent } from "../model/task";
import type { Column } from "../model/workflow";
import type { Core } from "./core";
import { type HookRun, perform } from "./hooks";
import { repeatInFreshCopy } from "./project/fresh-copy";
import type { Extras } from "./project/port";
import { track } from "./runs";
import { directoryOf, measure } from "./worktrees";

interface Passage {
  task: string;
  /** The column that the card wants to enter. */
  to: Column;
  signal: AbortSignal;
}

type HookCheckpoint = Exclude<Checkpoint, { kind: "protection" }>;

/** Runs gates in order. Resolves with the first run that did not pass, or with nothing. */
export async function runCheckpoints(
  core: Core,
  passage: Passage,
  checkpoints: Checkpoint[],
): Promise<FinishedRun | undefined> {
  for (const checkpoint of checkpoints) {
    const failure = await (checkpoint.kind === "protection"
      ? checkProtectedFiles(core, passage)
      : runGates(core, passage, checkpoint));
    if (failure) return failure;
  }
  return undefined;
}

/** From the user's checkout and read afresh, so that no agent's edit can weaken them. */
export async function gatesOf(core: Core, checkpoint: HookCheckpoint): Promise<Hook[]> {
  if (checkpoint.kind === "column") return checkpoint.hooks;
  const timeout = core.settings.gateTimeouts[checkpoint.source];
  const written = checkpoint.stride ? await strideGate(core.folder, checkpoint.source, core.settings) : [];
  return [...written, ...checkpoint.hooks].map((hook) => (hook.type === "script" ? { timeout, ...hook } : hook));
}

async function runGates(
  core: Core,
  { task, to, signal }: Passage,
  checkpoint: HookCheckpoint,
): Promise<FinishedRun | undefined> {
  const { source } = checkpoint;
  const where = { task, kind: "gate", source, parent: signal } as const;
  let hooks: Hook[];
  try {
    hooks = await gatesOf(core, checkpoint);
  } catch (error) {
    return track(core, { ...where, label: ".stride.md" }, () => Promise.reject(error));
  }
  if (hooks.length === 0) return undefined;

  const inCheckout = checkpoint.kind === "lifecycle" && core.settings.gateDirectory === "checkout";
  const treeNow = async (): Promise<string | undefined> => (inCheckout ? undefined : treeOf(core, task));
  const trees: (string | undefined)[] = [];
  const checks = await checksAmong(core, task, checkpoint, hooks);
  const passed: HookRun[] = [];
  let extras: Extras | undefined;
  // Before the first script, since what the gates make they will make in any worktree.
  const findExtras = async (path: string): Promise<void> => {
    extras ??= await core.ports.project.findExtras(path, core.settings);
  };
  const repeat = async (): Promise<FinishedRun | undefined> => {
    if (!extras?.files.length || passed.length === 0) return undefined;
    return repeatInFreshCopy(core, { task, tree: trees.at(-1) ?? (await treeNow()), extras }, passed.splice(0));
  };
  for (const hook of hooks) {
    if (trees.length === 0) trees.push(await treeNow());
    const failure = delivers(hook) && (await repeat());
    if (failure) return failure;
    const gate: HookRun = {
      ...where,
      hook,
      to,
      from: core.column(core.task(task).column),
      tree: trees.at(-1),
      directory: inCheckout ? core.folder : undefined,
      skip: reasonToSkip(core.task(task), hook, source, hasAgent(core.task(task))),
      beforeScript: checks.includes(hook) ? findExtras : undefined,
    };
    const run = await perform(core, gate);
    if (!succeeded(run)) return run;
    if (checks.includes(hook) && run.outcome === "passed") passed.push(gate);
    await core.state.record(rememberRun, { task, run });
    trees.push(run.outcome === "passed" ? await treeNow() : undefined);
  }
  const failure = await repeat();
  if (failure) return failure;
  // Only a tree that every gate saw as it is counts as having passed.
  const [tree] = trees;
  if (source === "after_doing" && tree && trees.every((other) => other === tree)) {
    await core.state.record(treeVerified, { task, tree, gates: hooks });
  }
  return undefined;
}

/**
 * The scripts that must also pass without what the commit lacks: those of `after_doing`, or where there are none, those
 * of the columns that follow the work. Any other gate may deploy, or use what these have built, and runs only once.
 */
async function checksAmong(core: Core, task: string, { kind, source }: HookCheckpoint, hooks: Hook[]): Promise<Hook[]> {
  const isScript = ({ type, executeOnce }: Hook): boolean => type === "script" && !executeOnce;
  if (source === "after_doing") return hooks.filter(isScript);
  const { role } = core.column(source);
  const end = hooks.findIndex(delivers);
  const scripts = (end < 0 ? hooks : hooks.slice(0, end)).filter(isScript);
  if (kind !== "column" || (role !== "review" && role !== "done") || scripts.length === 0) return [];
  const afterDoing = await gatesOf(core, lifecycleCheckpoint(core.config.workflow, "after_doing")).catch(() => []);
  const hasLanded = core.task(task).landed && !isUnlanded(core.task(task));
  return afterDoing.some(isScript) || hasLanded ? [] : scripts;
}

async function treeOf(core: Core, task: string): Promise<string | undefined> {
  return (await measure(core, task).catch(() => undefined))?.tree;
}

async function checkProtectedFiles(core: Core, { task, signal }: Passage): Promise<FinishedRun | undefined> {
  if (core.settings.guards.protectedFiles.length === 0) return undefined;
  const label = { task, kind: "gate", source: "guards", label: "protected files", parent: signal } as const;
  const run = await track(core, label, async ({ write, signal }) => {
    await directoryOf(core, task, signal);
    const path = core.task(task).worktree?.path;
    // No diff shows an ignored file, and `.env` usually is one.
    const [changes, ignored] = await Promise.all([
      measure(core, task),
      path ? core.ports.worktrees.ignoredFiles(path) : [],
    ]);
    const touched = protectedAmong([...(changes?.paths ?? []), ...ignored], core.settings.guards.protectedFiles);
    if (touched.length === 0) return { outcome: "passed" };
    write(`These files are protected. Undo the changes to them:\n${touched.join("\n")}\n`);
    return { outcome: "failed", summary: `found changes to ${touched.join(", ")}` };
  });
  return succeeded(run) ? undefined : run;
}
