import type { Delivery } from "../../model/changes";
import type { Task } from "../../model/task";
import { answered, type Choice, pick } from "../pick";
import type { Project } from "../project";

interface Answer {
  onDone: Delivery | "leave";
  remember?: true;
}

/** What is to become of work that a person's move would leave on its branch. Undefined leaves it there. */
export async function chooseDelivery(project: Project, task: Task, column: string): Promise<Delivery | undefined> {
  const { config, operations } = project.runtime;
  const set = config.settings.land.onDone;
  if (set === "leave" || !(await operations.wouldLeaveWork({ task: task.identifier, column }))) return undefined;
  if (set !== "ask") return set;
  const { onDone, remember } = await answered(
    pick(`${task.identifier} has work that has not landed`, choicesFor(task)),
  );
  if (remember) await project.settings.update("land.onDone", onDone);
  return onDone === "leave" ? undefined : onDone;
}

function choicesFor({ worktree }: Task): Choice<Answer>[] {
  const once: Choice<Answer>[] = [
    { label: "Land", description: `on ${worktree?.base}`, icon: "git-merge", value: { onDone: "land" } },
    { label: "Open a Pull Request", icon: "git-pull-request", value: { onDone: "pullRequest" } },
    { label: "Leave It on Its Branch", description: worktree?.branch, icon: "git-branch", value: { onDone: "leave" } },
  ];
  const always = once.map(
    ({ label, value }): Choice<Answer> => ({
      label: `Always ${label}`,
      description: "and do not ask again",
      icon: "pin",
      value: { ...value, remember: true },
    }),
  );
  return [...once, ...always];
}
