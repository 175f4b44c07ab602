import type { ChangeResults } from "../../model/change-operations";
import type { Task } from "../../model/task";
import type { Call } from "../area";
import { notify } from "../notify";
import { addressOf } from "../operate";
import { withProgress } from "../progress";
import type { Project } from "../project";

export async function revertTask(call: Call): Promise<ChangeResults["revertTask"]> {
  const { project, task } = await call.task();
  return call.interactive
    ? revertInView(project, task)
    : project.runtime.operations.revertTask({ task: task.identifier });
}

export async function revertInView(project: Project, { identifier }: Task): Promise<ChangeResults["revertTask"]> {
  const { task } = await withProgress(`Preparing the revert of ${identifier}`, (signal) =>
    project.runtime.operations.revertTask({ task: identifier }, signal),
  );
  const argument = addressOf(project, task);
  notify(
    "info",
    `${task} holds the revert of ${identifier}. Nothing is reverted until you land it.`,
    { title: "Review changes", command: "jidoka.reviewChanges", argument },
    { title: "Land", command: "jidoka.landTask", argument },
  );
  return { task };
}
