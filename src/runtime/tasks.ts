import { agentNamed } from "../agents/profiles";
import { giveVerdict } from "../engine/claims/verdict";
import { createTasks } from "../engine/tasks/create";
import { editTask } from "../engine/tasks/edit";
import { haltTask } from "../engine/tasks/remove";
import type { BriefPatch, Draft } from "../model/brief";
import type { OperationArgument } from "../model/operations";
import { messageOf, Refusal } from "../model/refusal";
import type { Actor, Attachment, Task } from "../model/task";
import { abandon } from "./abandon";
import { refuseIfStale } from "./changes/approval";
import { returnToDefaultBase } from "./changes/update";
import type { Core } from "./core";
import { countSlotsElsewhere, outcomeOf } from "./moves";

/** Resolves once the gates on the way to each draft's column have decided. */
export async function create(core: Core, drafts: Draft[], by: Actor, attachments?: Attachment[]): Promise<Task[]> {
  for (const brief of drafts.flatMap((draft) => [draft, ...(draft.children ?? [])])) checkAgent(core, brief);
  await countSlotsElsewhere(core);
  const created = await core.state.command(createTasks, { drafts, by, attachments });
  await Promise.allSettled(created.map(({ ticket }) => ticket && outcomeOf(core, ticket)));
  return created.map(({ task }) => core.task(task));
}

export async function edit(core: Core, task: string, patch: BriefPatch, by: Actor): Promise<Task> {
  // A card whose agent has since left the settings can still be edited.
  if (patch.agent !== core.task(task).agent) checkAgent(core, patch);
  await core.state.command(editTask, { task, patch, by });
  if (patch.baseBranch === "") await returnToDefaultBase(core, core.task(task).identifier);
  return core.task(task);
}

export async function deleteTask(core: Core, identifier: string): Promise<void> {
  const { identifier: task, worktree } = core.task(identifier);
  if (worktree) core.requireControl("Removing a worktree");
  await core.state.command(haltTask, { task, fate: "deleted" });
  await abandon(core, task);
}

export async function reviewTask(core: Core, argument: OperationArgument<"reviewTask">): Promise<Task> {
  const task = core.task(argument.task).identifier;
  if (argument.verdict === "approved" && core.ports.host.isTrusted()) await refuseIfStale(core, task);
  const next = await core.state.command(giveVerdict, argument);
  await (next === "discard" ? abandon(core, task) : outcomeOf(core, next));
  return core.task(task);
}

function checkAgent({ settings }: Core, { agent }: Pick<BriefPatch, "agent">): void {
  try {
    if (agent) agentNamed(agent, settings.agent.profiles);
  } catch (error) {
    throw new Refusal(`agent: ${messageOf(error)}`);
  }
}
