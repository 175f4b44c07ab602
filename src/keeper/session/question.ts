import * as z from "zod";
import type { AgentEvent } from "../../agents/event";
import { oneLine } from "../../agents/text";
import { describeCall, inputText, subjectOf } from "../../agents/tools";
import type { Allowance } from "../../guards/judge";
import type { AgentRequest } from "../../model/session";

export interface Question extends Omit<AgentRequest, "id" | "rules"> {
  /** The tool call that it is about. */
  call?: string;
  /** The subagent that asks. */
  agent?: string;
  plan?: string;
  allowance?: Allowance;
}

const questionsSchema = z.object({ questions: z.array(z.object({ question: z.string() })) });

/** What a CLI's request for permission asks of the person. */
export function questionOf(event: AgentEvent): Question {
  const about = { call: describeCall(event), agent: event.agent_id };
  if (event.tool_name === "ExitPlanMode") {
    return { ...about, kind: "plan", summary: "A plan", plan: inputText(event, "plan") ?? "" };
  }
  if (event.tool_name === "AskUserQuestion") {
    const asked = questionsSchema.safeParse(event.tool_input).data?.questions[0]?.question;
    return { ...about, kind: "terminal", summary: oneLine(asked ?? "The agent has a question.") };
  }
  const detail = subjectOf(event) ?? JSON.stringify(event.tool_input);
  return { ...about, kind: "permission", summary: about.call, detail: detail?.slice(0, 4000) };
}
