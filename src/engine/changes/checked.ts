import type { Hook } from "../../model/hook";
import type { Task } from "../../model/task";
import { succeeded } from "../runs";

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
