import { portsFound, portsOfOthers } from "../../engine/tasks/ports";
import type { Core } from "../core";

/** Ports for a task that has none of its own. With `check`, also for one whose first port is in use. */
export async function findPorts(core: Core, identifier: string, { check = false } = {}): Promise<number | undefined> {
  const { project } = core.ports;
  const task = core.task(identifier);
  const taken = portsOfOthers(core.state.board, task);
  const hasOwn = task.port !== undefined && !taken.includes(task.port) && (!check || (await project.isFree(task.port)));
  return hasOwn ? undefined : project.findPorts(task.uuid, taken);
}

/** Gives the task the ports that were found, or others if another task was quicker. */
export async function givePorts(core: Core, task: string, port: number | undefined): Promise<void> {
  if (port === undefined || (await core.state.record(portsFound, { task, port }))) return;
  await givePorts(core, task, await findPorts(core, task));
}

export async function ensurePorts(core: Core, task: string, options?: { check: boolean }): Promise<void> {
  await givePorts(core, task, await findPorts(core, task, options));
}
