import type { Step } from "../step";
import { addTask, entrance } from "./create";

/**
 * A card for the saved work of a deleted task. It runs none of its column's hooks, which could start an agent on it.
 */
export function reviveTask(step: Step, draft: { title: string; baseBranch: string }): string {
  return addTask(step, draft, entrance(step), "person").identifier;
}
