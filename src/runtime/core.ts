import { randomUUID } from "node:crypto";
import type { Effect } from "../engine/effects";
import type { MoveOutcome } from "../engine/moves/move";
import type { World } from "../engine/step";
import { mayHaveStrideFile } from "../gates/stride";
import { findTask } from "../model/board";
import type { Config } from "../model/config";
import type { Notice } from "../model/notice";
import type { LandResult } from "../model/operations";
import type { Trial } from "../model/project";
import { messageOf, Refusal } from "../model/refusal";
import type { Settings } from "../model/settings";
import type { Task } from "../model/task";
import type { Column } from "../model/workflow";
import { Emitter } from "./emitter";
import { Jobs } from "./jobs";
import { Lanes } from "./lanes";
import { RunOutputs } from "./output";
import type { Ports } from "./ports";
import { BoardState } from "./state";

/** What every part of one board's runtime shares. */
export class Core {
  readonly changed = new Emitter((error) => this.report(error));
  readonly notices = new Emitter<Notice>((error) => this.report(error));
  readonly jobs = new Jobs();
  readonly lanes = new Lanes();
  /** The outcomes of the moves whose gates are running, by job. */
  readonly checks = new Map<string, Promise<MoveOutcome>>();
  /** The same for the landings that are under way. */
  readonly landings = new Map<string, Promise<LandResult>>();
  readonly state: BoardState;
  readonly outputs: RunOutputs;
  /** Settles when the keeper's processes have been compared with the board's. Nothing is asked of it before. */
  connected: Promise<unknown> = Promise.resolve();
  takenElsewhere = 0;
  share = Infinity;
  /** The latest trial of the project's set-up. */
  trial: Trial | undefined;

  constructor(
    readonly ports: Ports,
    public config: Config,
    carryOut: (core: Core, effect: Effect) => void,
  ) {
    this.outputs = new RunOutputs(ports.host.folder, (error) => this.report(error));
    this.state = new BoardState({
      store: ports.store,
      changed: this.changed,
      world: () => this.world,
      carryOut: (effect) => carryOut(this, effect),
    });
  }

  get settings(): Settings {
    return this.config.settings;
  }

  get folder(): string {
    return this.ports.host.folder;
  }

  get world(): World {
    const { folder } = this;
    return {
      now: Date.now(),
      config: this.config,
      trusted: this.ports.host.isTrusted(),
      folder,
      takenElsewhere: this.takenElsewhere,
      share: this.share,
      // Looked up only when a move asks, since most events are not moves.
      get lacksStrideFile() {
        return !mayHaveStrideFile(folder);
      },
      newId: randomUUID,
      agentId: (name) => this.ports.agents.idOf(name),
    };
  }

  /** The task as it is now. */
  task(identifier: string): Task {
    const task = findTask(this.state.board, identifier);
    if (!task) throw new Refusal(`There is no task "${identifier}" on this board.`, "missing");
    return task;
  }

  /** A column that has vanished from the settings still has to be named to a hook. */
  column(id: string): Column {
    const column = this.config.workflow.columns.find((candidate) => candidate.id === id);
    return column ?? { id, name: id, role: "doing", autoSpawn: false, hooks: [], gates: [] };
  }

  /** For what changes things outside the board before, or without, a rule that would refuse. */
  requireControl(what: string): void {
    const { owned, problem = "Another window owns this board." } = this.state.status;
    if (!owned) throw new Refusal(problem, "conflict");
    if (!this.ports.host.isTrusted()) throw new Refusal(`${what} needs a trusted workspace.`, "forbidden");
  }

  /** For work that nobody awaits. */
  detach(work: Promise<unknown>): void {
    work.catch((error) => this.report(error));
  }

  report(error: unknown): void {
    const isUnexpected = error instanceof Error && !(error instanceof Refusal);
    this.ports.host.log((isUnexpected && error.stack) || messageOf(error));
  }
}
