import { setTimeout as sleep } from "node:timers/promises";
import type { EffectOf } from "../engine/effects";
import { during } from "../engine/moves/arrival";
import { firstPrompt } from "../engine/prompts/session";
import { hookSuspends } from "../engine/sessions/hooks";
import { isBusy } from "../engine/sessions/messages";
import { processLost, stopFailed } from "../engine/sessions/signals";
import type { AgentChoice } from "../model/agent";
import { findTask } from "../model/board";
import { messageOf } from "../model/refusal";
import type { Task } from "../model/task";
import { attachmentFolder } from "./attachments";
import type { Core } from "./core";
import { environmentFor } from "./hooks";
import type { AgentRun } from "./ports";
import { RunFailure } from "./runs";
import { retryMs } from "./state";
import { directoryOf, measure } from "./worktrees";

/** Linux starts no process with a variable of 128 KiB, and Windows none with one of 32,767 characters. */
const longestValue = 30_000;

export function launch(core: Core, { task: identifier, process }: EffectOf<"launch">): Promise<void> {
  return core.jobs.start({ id: process, task: identifier }, async (signal) => {
    try {
      await core.connected;
      core.ports.agents.expect();
      // An agent without the board's tools can still work, and a person can complete its task.
      const access = core.ports.host.mcpAccess(identifier).catch((error) => void core.report(error));
      const cwd = await directoryOf(core, identifier, signal);
      const changes = core.task(identifier).session?.handover && (await measure(core, identifier));
      const mcp = await access;
      signal.throwIfAborted();

      const task = core.task(identifier);
      if (!task.session) return;
      const { agent, model, definition, mode, effort, conversation } = task.session;
      const { settings, folder } = core;
      const prompt = conversation
        ? undefined
        : firstPrompt(task, { board: core.state.board, settings, folder, changes });
      const run = agentRunFor(core, task, { agent, model, definition, mode, effort }, cwd);
      await core.ports.agents.launch({ ...run, task, process, mcp, prompt, conversation });
    } catch (error) {
      if (signal.aborted) return;
      const run = error instanceof RunFailure ? error.run : undefined;
      await core.state.record(processLost, { process, reason: messageOf(error), run });
    }
  });
}

export async function stop(core: Core, { process }: EffectOf<"stop">): Promise<void> {
  await core.jobs.cancel(process);
  await core.connected;
  try {
    await core.ports.agents.stop(process);
  } catch (error) {
    await sleep(retryMs, undefined, { ref: false });
    return core.state.record(stopFailed, { process, reason: messageOf(error) });
  }
  await core.state.record(processLost, { process });
}

export function agentRunFor(core: Core, task: Task, choice: AgentChoice, cwd: string): AgentRun {
  const column = core.column(task.column);
  const values = Object.entries({ ...environmentFor(core, task, column), AGENT_NAME: choice.agent });
  const env = Object.fromEntries(
    values.map(([name, value]) => [name, value.replaceAll("\0", "").slice(0, longestValue)]),
  );
  const readable = task.attachments.length > 0 ? [attachmentFolder(core.folder)] : [];
  return { choice, cwd, task, column, settings: core.settings, env, readable };
}

/** Resolves when the process is gone, and can write no more. */
export async function suspendAndWait(core: Core, task: string, signal: AbortSignal, arrival?: string): Promise<void> {
  await core.state.record(during(arrival, hookSuspends), { task });
  await core.state.until((board) => !findTask(board, task)?.session?.process?.stopping, signal);
}

/** Resolves when the agent has taken all its messages and finished, and rejects with the cause if it cannot. */
export async function workUntilDone(core: Core, identifier: string, signal: AbortSignal): Promise<void> {
  const earlier = core.task(identifier).error;
  await core.state.until(() => {
    const task = core.task(identifier);
    if (task.error && task.error.message !== earlier?.message) throw new Error(task.error.message);
    return !isBusy(task) && hasFinished(task);
  }, signal);
}

/** A turn that the person interrupts is theirs to steer, and a plan theirs to approve, so the wait goes on. */
function hasFinished({ session, messages, plan }: Task): boolean {
  if (!session || session.state === "suspended") throw new Error("the session was suspended before the work was done");
  if (session.lastTurn === "failed") throw new Error("the agent's turn failed");
  if (session.state === "exited" && (session.lastTurn !== "done" || messages.length > 0)) {
    throw new Error("the agent exited before the work was done");
  }
  return session.lastTurn !== "interrupted" && plan?.status !== "proposed";
}
