import { setImmediate as nextTurn } from "node:timers/promises";
import type { Landing, LandingOrder } from "../../../src/model/landing";
import { Lanes } from "../../../src/runtime/lanes";
import { Yielding } from "./yielding";

const filesOf = (tree = "") => tree.split(" ").filter(Boolean);

/** A simulation whose tasks have files, which land by the steps that git takes. A tree is the list of a task's files. */
export class Repository extends Yielding {
  readonly base = new Set<string>();
  /** The tasks whose next landing meets a conflict. */
  readonly conflicting = new Set<string>();
  /** Called when a landing has asked for the last time, and again when it moves the base. */
  onLastStep: (task: string) => (tree: string, news: string[]) => void = () => () => {};
  private readonly worktrees = new Map<string, string[]>();
  private readonly queue = new Lanes();

  filesOf(task: string): string[] {
    return this.worktrees.get(task) ?? [];
  }

  write(task: string, file: string) {
    this.worktrees.get(task)?.push(file);
  }

  ports() {
    const ports = super.ports();
    const { ensure } = ports.worktrees;
    Object.assign(ports.worktrees, {
      ensure: (task, ...rest) => {
        if (!this.worktrees.has(task.identifier)) this.worktrees.set(task.identifier, [`first-${task.uuid}`]);
        return ensure(task, ...rest);
      },
      remove: async ({ identifier }) => void this.worktrees.delete(identifier),
      changes: async ({ branch }) => {
        const paths = this.filesOf(branch).filter((file) => !this.base.has(file));
        return { tree: this.treeOf(branch), files: paths.length, added: 0, removed: 0, paths };
      },
      unseenFiles: async (seen, now) => filesOf(now.tree).filter((file) => !filesOf(seen.tree).includes(file)),
      land: (order) => this.queue.run("main", () => this.land(order)),
      repairCheckouts: async () => {},
    } satisfies Partial<typeof ports.worktrees>);
    return ports;
  }

  private treeOf(task: string) {
    return this.filesOf(task).join(" ");
  }

  /** The commit's message is the task's identifier. */
  private async land<Failure>(order: LandingOrder<Failure>): Promise<Landing<Failure>> {
    const { message: task, signal } = order;
    signal?.throwIfAborted();
    await order.beforeTry();
    await nextTurn();
    if (this.conflicting.delete(task)) return { outcome: "conflict", files: ["file"] };
    const tree = this.treeOf(task);
    const news = filesOf(tree).filter((file) => !this.base.has(file));
    const from = String(this.base.size);
    if (news.length === 0) return { outcome: "landed", from, to: from, tree };
    if (!order.hasPassed(tree)) {
      const failure = await order.check(tree);
      if (failure) return { outcome: "failed", failure };
      if (this.treeOf(task) !== tree) return this.land(order);
    }
    await nextTurn();
    const onAdvance = this.onLastStep(task);
    await order.beforeAdvance(tree);
    signal?.throwIfAborted();
    this.check(() => onAdvance(tree, news));
    for (const file of news) this.base.add(file);
    await nextTurn();
    return { outcome: "landed", from, to: String(this.base.size), tree };
  }
}
