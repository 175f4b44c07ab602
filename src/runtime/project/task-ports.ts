import { portsFound, portsOfOthers } from "../../engine/tasks/ports";
import type { Core } from "../core";

/** Gives the task ports of its own, unless it has some. With `check` it keeps those only if their first is free. */
export async function ensurePorts(core: Core, identifier: string, { check = false } = {}): Promise<void> {
  for (;;) {
    const task = core.task(identifier);
    const taken = portsOfOthers(core.state.board, task);
    const { project } = core.ports;
    if (task.port !== undefined && !taken.includes(task.port) && (!check || (await project.isFree(task.port)))) return;
    const port = await project.findPorts(task.uuid, taken);
    if (await core.state.record(portsFound, { task: identifier, port })) return;
  }
}
