import type { AgentEvent, Verdict } from "../../agents/event";
import type { Judge } from "../../guards/judge";
import { questionOf } from "./question";
import { byRule, type Turn } from "./turn";

/** Puts a CLI's request for permission on the card, and holds the agent until it is answered there or in the terminal. */
export async function permit(event: AgentEvent, signal: AbortSignal, turn: Turn, judge: Judge): Promise<Verdict> {
  const question = questionOf(event);
  // A plan that was approved into bypass mode goes on in acceptEdits, since a running CLI cannot switch to bypass.
  const standsInForBypass = judge.mode === "bypass" && (event.permission_mode ?? "acceptEdits") === "acceptEdits";
  if (question.kind === "permission" && standsInForBypass) return { decision: "allow" };
  if (question.kind === "terminal") {
    void turn.ask(question);
    return {};
  }
  const allowance = question.kind === "permission" ? judge.allowance(event, signal) : undefined;
  const answer = allowance?.grant() ? byRule : await turn.ask({ ...question, allowance }, signal);
  if (!answer) return {};
  if (answer !== byRule) judge.recordAnswer(event, answer);
  if (!answer.allow) return { decision: "deny", reason: answer.reason };
  if (question.kind !== "plan") return { decision: "allow" };
  judge.mode = answer.mode ?? "default";
  return { decision: "allow", mode: judge.mode };
}
