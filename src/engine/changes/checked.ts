import type { Hook } from "../../model/hook";
import type { Task } from "../../model/task";
import { digestOf } from "../moves/arrival";
import { succeeded } from "../runs";
import type { Step } from "../step";

/** Whether a gate can find fault with the work. The other types only act, as `land` does. */
export function isCheck({ type }: Hook): boolean {
  return type === "script" || type === "agent" || type === "webhook";
}

/** Whether a gate has passed exactly these files, and no list of gates was left failing on them and overridden. */
export function wasChecked({ runs }: Task, tree: string): boolean {
  const checks = runs.filter((run) => run.kind === "gate" && run.tree === tree && run.hook && isCheck(run.hook));
  const lastOfEach = new Map(checks.map((run) => [run.source, run]));
  return checks.some(({ outcome }) => outcome === "passed") && [...lastOfEach.values()].every(succeeded);
}

/** Stands for a list of gates. Another time limit makes no other gate, and a landing among them judges nothing. */
export function definitionOf(gates: Hook[]): string {
  return gates.flatMap(({ timeout, ...gate }) => (gate.type === "land" ? [] : digestOf(gate))).join();
}

export function treeVerified(step: Step, event: { task: string; tree: string; gates: Hook[] }): void {
  Object.assign(step.task(event.task), { verified: event.tree, verifiedBy: definitionOf(event.gates) });
}

/** Whether exactly these gates have passed exactly this tree. */
export function isVerified({ verified, verifiedBy }: Task, tree: string, gates: Hook[]): boolean {
  return verified === tree && verifiedBy === definitionOf(gates);
}
