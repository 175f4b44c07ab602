import * as vscode from "vscode";
import { hasNews } from "../../engine/project";
import type { Frame } from "../../model/messages";
import type { ProjectNeeds, Proposal, Trial } from "../../model/project";
import type { Project } from "../project";

/** The one question about a project: the proposal on its board, and then the trial of it. */
export class Offer implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private proposal: Proposal | undefined;
  /** The trial that was over before the proposal was shown. */
  private earlier: Trial | undefined;
  private trying: AbortController | undefined;
  private readonly answeredKey: string;

  constructor(
    private readonly project: Pick<Project, "folder" | "runtime">,
    private readonly memory: vscode.Memento,
  ) {
    this.answeredKey = `proposalAnswered:${project.folder.uri}`;
  }

  get shown(): Frame["offer"] {
    const { trial, status } = this.project.runtime;
    return this.proposal && status.owned
      ? { proposal: this.proposal, trial: trial === this.earlier ? undefined : trial }
      : undefined;
  }

  /** Asks if it has never been answered, and there is something to put in force, or a file to mend. */
  async askOnce(): Promise<void> {
    const { runtime } = this.project;
    if (this.proposal || this.memory.get(this.answeredKey) || !vscode.workspace.isTrusted) return;
    const proposal = await runtime.operations.detectProject({});
    const isWorthAsking = hasNews(runtime.config.settings, proposal) || proposal.problems.length > 0;
    if (!this.proposal && isWorthAsking) this.set(proposal);
  }

  async show(): Promise<void> {
    if (!this.trying) this.set(await this.project.runtime.operations.detectProject({}));
  }

  async accept(needs: ProjectNeeds): Promise<void> {
    if (this.trying) return;
    const { runtime } = this.project;
    const before = runtime.trial;
    this.trying = new AbortController();
    try {
      await runtime.operations.setUpProject(needs, this.trying.signal);
    } catch (error) {
      // A trial that has begun shows its own failure.
      if (runtime.trial === before) throw error;
    } finally {
      this.trying = undefined;
    }
    if (runtime.trial?.inForce) await this.memory.update(this.answeredKey, true);
  }

  /** Cancels a trial that is under way, and otherwise puts the question away for good. */
  async dismiss(): Promise<void> {
    if (this.trying) return this.trying.abort(new Error("The trial was cancelled."));
    this.set(undefined);
    await this.memory.update(this.answeredKey, true);
  }

  dispose(): void {
    this.changed.dispose();
  }

  private set(proposal: Proposal | undefined): void {
    const { trial } = this.project.runtime;
    this.proposal = proposal;
    this.earlier = trial?.conclusion && trial;
    this.changed.fire();
  }
}
