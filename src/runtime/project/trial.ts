import { randomUUID } from "node:crypto";
import { stripVTControlCharacters } from "node:util";
import type { ScriptName, Trial, TrialStep } from "../../model/project";
import type { RunResult } from "../../model/run";
import type { Settings } from "../../model/settings";
import type { Core } from "../core";
import { projectEnvironment } from "./environment";
import { runLimited } from "./limited-script";
import type { ProjectScript, TrialWorktree } from "./port";
import { timeLimits } from "./set-up";

const outputShown = 4000;
const refreshMs = 250;

export function showTrial(core: Core, news: Partial<Trial>): Trial {
  core.trial = { steps: [], inForce: false, ...core.trial, ...news };
  core.changed.emit();
  return core.trial;
}

/** Runs scripts in a trial's worktree as a task's would run, and shows each as a step. */
export class TrialRunner {
  private constructor(
    private readonly core: Core,
    private readonly settings: Settings,
    readonly worktree: TrialWorktree,
    private readonly env: Record<string, string>,
  ) {}

  static async start(core: Core, settings: Settings): Promise<TrialRunner> {
    const { project } = core.ports;
    const id = randomUUID();
    const port = await project.findPorts(
      id,
      core.state.board.tasks.flatMap(({ port }) => port ?? []),
    );
    const worktree = await project.addTrialWorktree(settings);
    return new TrialRunner(core, settings, worktree, projectEnvironment(core.folder, settings, { id, port, worktree }));
  }

  async run(name: ScriptName, script: ProjectScript, signal?: AbortSignal): Promise<TrialStep> {
    const earlier = this.core.trial?.steps ?? [];
    const step: TrialStep = { name, outcome: "running", startedAt: Date.now(), output: "" };
    let refresh: NodeJS.Timeout | undefined;
    const show = (): void => {
      clearTimeout(refresh);
      refresh = undefined;
      showTrial(this.core, { steps: [...earlier, { ...step, output: stripVTControlCharacters(step.output) }] });
    };
    const onOutput = (text: string): void => {
      step.output = (step.output + text).slice(-outputShown);
      refresh ??= setTimeout(show, refreshMs);
    };

    show();
    const seconds = name === "teardown" ? timeLimits.teardown : timeLimits.setup;
    const { outcome, summary } = await this.execute(script, seconds, onOutput, signal);
    Object.assign(step, { outcome, summary, durationMs: Date.now() - step.startedAt });
    show();
    return step;
  }

  private execute(
    { command, env }: ProjectScript,
    seconds: number,
    onOutput: (text: string) => void,
    signal?: AbortSignal,
  ): Promise<RunResult> {
    const { path, cwd, branch, base } = this.worktree;
    const variables = { title: "Trial", description: "", identifier: "trial", taskId: "trial", attachments: "" };
    return runLimited(command, seconds, {
      cwd,
      env: { ...this.env, ...env },
      variables: { ...variables, worktreePath: path, branchName: branch, baseBranch: base },
      shell: this.settings.scriptShell,
      signal,
      onOutput,
    });
  }
}
