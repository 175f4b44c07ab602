import { expire, nextDeadline } from "../engine/claims/deadlines";
import { outboxOf } from "../engine/sessions/messages";
import { slotsDecided } from "../engine/sessions/queue";
import { longestTimerMs } from "../model/limits";
import { yieldRequest } from "../model/session";
import type { Core } from "./core";
import type { SlotClaims } from "./ports";
import { retryMs } from "./state";

/**
 * Keeps something outside in line with the board. It is told of every change and works out the difference itself, so
 * a reload needs no replay.
 */
export type Follower = (core: Core, signal: AbortSignal) => (isForced?: boolean) => void;

/** Tells the ledger that all windows share which slots this board holds and wants, and brings back its answers. */
export const followSlots: Follower = (core, signal) => {
  let told: string | undefined;
  let isQueued = false;
  let mustAsk = false;

  async function claim(): Promise<void> {
    isQueued = false;
    const claims: SlotClaims = { held: [], waiting: [] };
    let hasUnanswered = false;
    for (const { identifier: task, slot, session } of core.state.board.tasks) {
      if (slot?.held) claims.held.push({ task, pid: session?.process?.pid });
      else if (slot) claims.waiting.push({ task, since: slot.since });
      hasUnanswered ||= slot?.held === false && !slot.refused;
    }
    const limit = core.settings.agent.maxConcurrentSessions;
    const isEmpty = claims.held.length + claims.waiting.length === 0;
    const news = isEmpty ? undefined : JSON.stringify([claims, limit]);
    if (signal.aborted || (news === told && !hasUnanswered && (!mustAsk || isEmpty))) return;
    mustAsk = false;
    const granted = await core.ports.slots.claim(claims, limit);
    told = news;
    const answers = claims.waiting.map((wait) => ({ ...wait, granted: granted.includes(wait.task) }));
    if (answers.length > 0) await core.state.record(slotsDecided, answers);
  }

  function follow(isForced = false): void {
    mustAsk ||= isForced;
    if (isQueued || signal.aborted) return;
    isQueued = true;
    core.lanes.run("slots", claim).catch((error) => {
      core.report(error);
      setTimeout(() => follow(true), retryMs).unref();
    });
  }
  return follow;
};

/** Tells the keeper what waits to be typed, what needs no permission, where each card stands and whose slot is wanted. */
export const followProcesses: Follower = (core) => {
  let told = new Map<string, { column: string; outbox: string; allowed: string; asked?: number }>();
  return () => {
    const { agents } = core.ports;
    const { allow } = core.settings.agent;
    const allowed = JSON.stringify(allow);
    const before = told;
    told = new Map();
    for (const task of core.state.board.tasks) {
      const process = task.session?.process;
      if (process?.pid === undefined) continue;
      const messages = outboxOf(task);
      const now = {
        column: task.column,
        outbox: messages.map(({ id }) => id).join(),
        allowed,
        asked: process.askedToYield,
      };
      told.set(process.id, now);
      if (before.get(process.id)?.column !== now.column) core.detach(agents.setColumn(process.id, now.column));
      if (before.get(process.id)?.allowed !== allowed) core.detach(agents.setAllowed(process.id, allow));
      if (before.get(process.id)?.outbox !== now.outbox) core.detach(agents.setOutbox(process.id, messages));
      if (now.asked !== undefined && before.get(process.id)?.asked !== now.asked) {
        core.detach(agents.answer(process.id, yieldRequest, { allow: true }));
      }
    }
  };
};

/** One timer, for the next claim to expire or the next idle agent to yield. */
export const followDeadlines: Follower = (core, signal) => {
  let timer: NodeJS.Timeout | undefined;
  let due: number | undefined;
  let lastRun = 0;
  signal.addEventListener("abort", () => clearTimeout(timer));
  return function follow() {
    const deadline = nextDeadline(core.state.board, core.settings, Math.min(lastRun, Date.now()));
    if (deadline === due || signal.aborted) return;
    clearTimeout(timer);
    due = deadline;
    if (deadline === undefined) return;
    const onTime = async (): Promise<void> => {
      lastRun = await core.state.record(expire, undefined);
      due = undefined;
      follow();
    };
    timer = setTimeout(() => core.detach(onTime()), Math.min(Math.max(deadline - Date.now(), 1), longestTimerMs));
  };
};
