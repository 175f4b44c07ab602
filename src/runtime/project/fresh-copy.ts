import { randomUUID } from "node:crypto";
import { extrasAdvice, rankExtras } from "../../engine/prompts/extras";
import { variablesOf } from "../../engine/prompts/variables";
import { type FinishedRun, succeeded } from "../../engine/runs";
import { nameFiles } from "../../git/errors";
import { runHook } from "../../hooks/runner";
import { hookLabel } from "../../model/hook";
import type { RunResult } from "../../model/run";
import type { Task } from "../../model/task";
import type { Core } from "../core";
import { contextOf, environmentFor, type HookRun } from "../hooks";
import { type RunScope, track } from "../runs";
import { runLimited } from "./limited-script";
import type { Extras, FreshCopy } from "./port";
import { timeLimits } from "./set-up";

interface Candidate {
  task: string;
  tree: string | undefined;
  extras: Extras;
}

/**
 * Runs gates that have passed in a task's worktree again, in a worktree that has only `tree` and the set-up. Resolves
 * with the first run that did not pass, or with nothing.
 */
export async function repeatInFreshCopy(
  core: Core,
  candidate: Candidate,
  gates: HookRun[],
): Promise<FinishedRun | undefined> {
  const runner = new CopyRunner(core, candidate);
  try {
    for (const gate of gates) {
      const { task, kind, source, hook, parent } = gate;
      const label = `${hookLabel(hook)} (fresh copy)`;
      const options = { task, kind, source, hook, parent, label, tree: candidate.tree };
      const run = await track(core, options, (scope) => runner.run(gate, scope));
      if (!succeeded(run)) return run;
    }
    return undefined;
  } finally {
    await runner.close().catch((error) => core.report(error));
  }
}

/** The copy is made within the first gate's run, which so shows the set-up's output and can cancel it. */
class CopyRunner {
  private opened?: { copy: FreshCopy; owner: Task };

  constructor(
    private readonly core: Core,
    private readonly candidate: Candidate,
  ) {}

  async run(gate: HookRun, scope: RunScope): Promise<RunResult> {
    const isFirst = !this.opened;
    this.opened ??= await this.open(scope);
    const { copy, owner } = this.opened;
    if (isFirst) {
      const setUp = await this.runScript("setup", scope.write, scope.signal);
      scope.signal.throwIfAborted();
      if (!succeeded(setUp)) return this.blameSetUp(setUp, scope);
      await copy.bringIn(this.candidate.extras.standIns, scope.signal);
    }
    const { uuid, port, worktree } = owner;
    const task = { ...this.core.task(gate.task), port, worktree };
    const result = await runHook(gate.hook, {
      ...contextOf(this.core, { ...gate, directory: copy.cwd }, scope),
      variables: () => variablesOf(task, this.core.folder),
      environment: () => environmentFor(this.core, { ...task, uuid }, gate.to, gate.source),
    });
    return succeeded(result) || result.outcome === "cancelled" ? result : this.blameExtras(result, scope);
  }

  async close(): Promise<void> {
    if (!this.opened) return;
    try {
      let output = "";
      const teardown = await this.runScript("teardown", (text) => (output = (output + text).slice(-4000)));
      const whose = `The teardown of the fresh copy of ${this.candidate.task}`;
      if (!succeeded(teardown)) this.core.ports.host.log(`${whose} ${teardown.summary}:\n${output}`);
    } finally {
      await this.opened.copy.release();
    }
  }

  /** Its owner is a made-up task, so that its teardown cannot drop the real one's database or end what has its ports. */
  private async open({ write }: RunScope): Promise<{ copy: FreshCopy; owner: Task }> {
    const { core } = this;
    const { tree, extras } = this.candidate;
    const task = core.task(this.candidate.task);
    const { worktree } = task;
    if (!tree || !worktree?.path) throw new Error("git cannot read the worktree");
    const count = extras.files.length === 1 ? "1 file" : `${extras.files.length} files`;
    write(`The worktree has ${count} that the commit lacks, so this runs again in a fresh copy.\n`);
    const uuid = randomUUID();
    const taken = core.state.board.tasks.flatMap(({ port }) => port ?? []);
    const port = await core.ports.project.findPorts(uuid, taken);
    const copy = await core.ports.project.addFreshCopy({ path: worktree.path, tree }, core.settings);
    const names = { uuid, id: port, identifier: `${task.identifier}copy` };
    return { copy, owner: { ...task, ...names, port, worktree: { ...worktree, path: copy.path, cwd: copy.cwd } } };
  }

  private async runScript(
    name: "setup" | "teardown",
    onOutput: (text: string) => unknown,
    signal?: AbortSignal,
  ): Promise<RunResult> {
    const { core, opened } = this;
    const script = await core.ports.project.script(name, core.settings);
    if (!script || !opened) return { outcome: "skipped" };
    const { copy, owner } = opened;
    return runLimited(script.command, timeLimits[name], {
      cwd: copy.cwd,
      env: { ...environmentFor(core, owner, core.column(owner.column)), ...script.env },
      variables: variablesOf(owner, core.folder),
      shell: core.settings.scriptShell,
      signal,
      onOutput,
    });
  }

  /** A set-up that misses one of the worktree's files is the work's fault. Any other failure of it is for a person. */
  private async blameSetUp({ summary }: RunResult, scope: RunScope): Promise<RunResult> {
    const result = { outcome: "failed", summary: `could not run, since the set-up ${summary}` } as const;
    const output = await this.core.outputs.read(scope.id);
    const isMissed = this.candidate.extras.files.some((file) => output.includes(file));
    return isMissed ? this.blameExtras(result, scope) : { ...result, needsSetUp: true };
  }

  private async blameExtras(result: RunResult, { id, write }: RunScope): Promise<RunResult> {
    const files = rankExtras(this.candidate.extras.files, await this.core.outputs.read(id));
    write(`\n${extrasAdvice(files)}\n`);
    const cause = `It passed in the worktree, which has what the commit lacks: ${nameFiles(files, 5)}`;
    return { ...result, summary: `${result.summary}. ${cause}` };
  }
}
