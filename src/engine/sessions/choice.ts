import type { AgentChoice, AgentOverride } from "../../model/agent";
import type { Task } from "../../model/task";
import type { Column } from "../../model/workflow";
import type { Step } from "../step";

type Chooser = Pick<Step, "settings"> & { world: Pick<Step["world"], "agentId"> };

/** The most specific wish wins: this hook's, the task's, the column's, an earlier hook's, the workspace's. */
export function chooseAgent(step: Chooser, task: Task, column?: Column, override?: AgentOverride): AgentChoice {
  return {
    ...firstWish(step, [
      override,
      { agent: task.agent, model: task.model },
      column && { agent: column.agent, model: column.model, definition: column.agentDefinition },
      task.session?.override,
    ]),
    mode: column?.permissionMode ?? step.settings.agent.permissionMode,
    ...(column?.effort && { effort: column.effort }),
  };
}

/** A model belongs to its agent, so one that was named for another agent is passed over. */
export function firstWish(
  { settings, world }: Chooser,
  wishes: (AgentOverride | undefined)[],
): Omit<AgentChoice, "mode"> {
  const levels = [
    ...wishes.filter((wish) => wish !== undefined),
    { agent: settings.agent.default, model: settings.agent.model },
  ];
  const agentFrom = (start: number): string =>
    world.agentId(levels.slice(start).find(({ agent }) => agent)?.agent ?? settings.agent.default);
  const agent = agentFrom(0);
  const model = levels.find((level, index) => level.model && agentFrom(index) === agent)?.model;
  return { agent, model, definition: wishes.find((wish) => wish?.definition)?.definition };
}

export function isSameChoice(a: AgentChoice, b: AgentChoice): boolean {
  return (["agent", "model", "definition", "mode", "effort"] as const).every((key) => a[key] === b[key]);
}
