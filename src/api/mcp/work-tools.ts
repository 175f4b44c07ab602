import type { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import * as z from "zod";
import { findTask } from "../../model/board";
import { listOf, pathSchema, textSchema } from "../../model/input";
import { limits } from "../../model/limits";
import { Refusal } from "../../model/refusal";
import type { ReportedGate } from "../../model/review";
import { completionReportSchema } from "../../model/review";
import type { LifecycleGate } from "../../model/workflow";
import { type AgentRuntime, type Outsider, reach, reachOwn } from "../context";
import { adviceAfter } from "../gate-advice";
import { holderSchema } from "../tokens";
import { identifier } from "./board-tools";
import { addTool, detailsOf } from "./tool";

/** An agent that the board started has its task already, and the board runs its gates. */
export function addAgentTools(server: McpServer, runtime: AgentRuntime, own: string): void {
  addTool(server, "complete_task", {
    description: `Says that your task, ${own}, is finished. Call it last, then end your turn: the board runs its checks.`,
    input: completionReportSchema.extend({ task: identifier.optional() }),
    async run({ task = own, ...report }) {
      if (findTask(runtime.board, task)?.identifier !== own) {
        throw new Refusal(`You can complete only your own task, ${own}.`, "forbidden");
      }
      await runtime.agentOperations.requestCompletion(own, report);
      return `${own} will be checked when you end your turn. You will hear if anything needs fixing.`;
    },
  });
}

const resultSchema = z.object({ exitCode: z.int(), output: textSchema.default(""), durationMs: z.number().optional() });

function resultOf(gate: LifecycleGate): typeof resultSchema {
  return resultSchema.describe(`What happened when you ran ${gate} from .stride.md. With no such section, exitCode 0.`);
}

function passed(gate: LifecycleGate, result: z.output<typeof resultSchema>): ReportedGate {
  if (result.exitCode === 0) return { gate, ...result };
  throw new Refusal(`${gate} exited with ${result.exitCode}. ${adviceAfter(gate, result.exitCode)}`);
}

/** An outside agent claims its tasks, runs `.stride.md` itself and reports the results. */
export function addOutsideTools(server: McpServer, runtime: AgentRuntime, caller: Outsider): void {
  const operations = runtime.agentOperations;
  const named = async (key: string): Promise<string> => (await reach(runtime, key, caller)).identifier;
  const own = async (key: string): Promise<string> => (await reachOwn(runtime, key, caller)).identifier;

  addTool(server, "claim_task", {
    description: "Takes the next ready task, or the given one. The claim lasts an hour from your last call on it.",
    input: z.object({
      task: identifier.optional(),
      agentName: holderSchema.shape.name.optional(),
      beforeDoing: resultOf("before_doing"),
    }),
    async run({ task, agentName = caller.name, beforeDoing }) {
      const reported = [passed("before_doing", beforeDoing)];
      return detailsOf(
        runtime,
        await operations.claim({
          task,
          agentName,
          tokenName: caller.name,
          capabilities: caller.capabilities,
          reported,
        }),
      );
    },
  });

  addTool(server, "unclaim_task", {
    description: "Gives a claimed task back.",
    input: z.object({ task: identifier, reason: textSchema.optional() }),
    run: async ({ task, reason }) => detailsOf(runtime, await operations.unclaim(await own(task), reason)),
  });

  addTool(server, "complete_task", {
    description: "Hands in a task that you claimed. It goes to review, or to done if it needs none.",
    input: completionReportSchema.extend({
      task: identifier,
      filesChanged: listOf(pathSchema, limits.files).optional(),
      afterDoing: resultOf("after_doing"),
      beforeReview: resultOf("before_review"),
    }),
    async run({ task, afterDoing, beforeReview, ...report }) {
      const reported = [passed("after_doing", afterDoing), passed("before_review", beforeReview)];
      return detailsOf(runtime, await operations.complete(await own(task), { ...report, reported }));
    },
  });

  addTool(server, "mark_reviewed", {
    description: "Carries out the verdict that a person has given on your task. get_task shows whether there is one.",
    input: z.object({ task: identifier, afterReview: resultOf("after_review") }),
    run: async ({ task, afterReview }) =>
      detailsOf(runtime, await operations.markReviewed(await named(task), [passed("after_review", afterReview)])),
  });

  addTool(server, "report_after_goal", {
    description: "Closes a goal whose last task you have finished.",
    input: z.object({ goal: identifier, afterGoal: resultOf("after_goal") }),
    run: async ({ goal, afterGoal }) =>
      detailsOf(runtime, await operations.reportAfterGoal(await named(goal), { gate: "after_goal", ...afterGoal })),
  });
}
