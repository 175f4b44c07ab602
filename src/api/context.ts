import { findTask } from "../model/board";
import { excerpt, Refusal } from "../model/refusal";
import type { Worker } from "../model/review";
import type { Task } from "../model/task";
import type { Runtime } from "../runtime/api";
import type { Holder } from "./tokens";

/** Whoever a token stands for. An `agent` was started by the board, for one task. */
export type Caller = Outsider | { kind: "agent"; task: string };
export type Outsider = { kind: "outside" } & Holder;

/** All that the API can reach. A person's operations, such as giving a verdict, are not among it. */
export type AgentRuntime = Pick<Runtime, "board" | "config" | "agentOperations">;

export interface ApiContext {
  runtime: AgentRuntime;
  boardName: string;
  authenticate(token: string): Promise<Caller | undefined>;
  log(line: string): void;
}

/** Finds a task by its identifier or its number. Any call of an outside agent on a task renews the claim on it. */
export async function reach(runtime: AgentRuntime, key: string, caller: Caller): Promise<Task> {
  const { board, agentOperations } = runtime;
  const task = /^\d+$/.test(key) ? board.tasks.find(({ id }) => id === Number(key)) : findTask(board, key);
  if (!task) throw new Refusal(`There is no task ${excerpt(key)}.`, "missing");
  if (caller.kind === "agent" || !task.claim?.external || task.archived) return task;
  await agentOperations.renew(task.identifier);
  return findTask(runtime.board, task.identifier) ?? task;
}

/** The same, for a call that hands work in or gives it back. An agent must not end the claim that replaced its own. */
export async function reachOwn(runtime: AgentRuntime, key: string, caller: Outsider, name?: unknown): Promise<Task> {
  const task = await reach(runtime, key, caller);
  const holder = (task.claim ?? task.lapsed?.claim)?.external;
  const mayBeCaller = ({ tokenName = caller.name, agentName }: Worker): boolean =>
    tokenName === caller.name && (!name || agentName === name);
  if (holder?.after && mayBeCaller(holder.after) && !mayBeCaller(holder)) {
    throw new Refusal(`Your claim on ${task.identifier} lapsed, and ${holder.agentName} took it.`, "forbidden");
  }
  return task;
}
