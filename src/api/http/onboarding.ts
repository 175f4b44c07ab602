import * as z from "zod";
import { strideTemplate, typicalUses } from "../../gates/template";
import type { Settings } from "../../model/settings";
import { lifecycleGateSchema } from "../../model/workflow";
import { authFileText } from "../auth-file";
import { howToRaiseLimit } from "../gate-advice";
import { moments, resultFormat } from "./gates";
import { type Route, skillsVersion } from "./request";
import { taskFieldsSchema } from "./task-fields";

const variables = `TASK_ID TASK_IDENTIFIER TASK_TITLE TASK_DESCRIPTION TASK_STATUS TASK_COMPLEXITY TASK_PRIORITY
  TASK_NEEDS_REVIEW BOARD_ID BOARD_NAME COLUMN_ID COLUMN_NAME AGENT_NAME HOOK_NAME`.split(/\s+/);

const setup = [
  "Read the URL and the token from .stride_auth.md, and send the token as Authorization: Bearer <token>.",
  'If there is no such file, ask the person to run "Jidoka: Connect an External Agent".',
  "Read .stride.md. A gate that has no section there passes with exit code 0.",
];

const workflow = [
  "GET /api/tasks/next shows the task that you would get. 404 means that there is none.",
  "Run before_doing, then POST /api/tasks/claim with agent_name and before_doing_result.",
  "Do the work. A claim lasts 60 minutes from your last call on the task. You can complete it later too, unless someone else has taken it.",
  "Run after_doing and before_review, then PATCH /api/tasks/:id/complete with both results.",
  "If the task needs review, poll GET /api/tasks/:id until review_status holds a person's verdict.",
  "If it is changes_requested, make the changes in review_notes and complete the task again.",
  "Otherwise run after_review and PATCH /api/tasks/:id/mark_reviewed with after_review_result.",
  "If the answer's hooks list after_goal, run it and PATCH /api/tasks/:goal/after_goal.",
];

/** How to work on the board, under the keys that Stride's clients look up. It needs no token and shows no task. */
export function onboarding(url: string, routes: Route[], { gateTimeouts }: Settings): object {
  const gates = lifecycleGateSchema.options;
  return {
    version: skillsVersion,
    skills_version: skillsVersion,
    api_base_url: url,
    overview: "A Jidoka board that speaks Stride's API. You claim a task, do it, and report the gates that you ran.",
    MANDATORY_SETUP_CHECKLIST: setup,
    session_initialization: setup,
    quick_start: workflow,
    workflow,
    hooks: {
      description: "Sections of .stride.md. You run them; the board records what you report, and runs its own gates.",
      available_hooks: gates.map((name) => ({
        name,
        blocking: true,
        timeout: Math.round(gateTimeouts[name] * 1000),
        when: `After ${moments[name].after}, before ${moments[name].before}.`,
        on_timeout: howToRaiseLimit(name),
        typical_use: typicalUses[name],
      })),
      environment_variables: variables,
      execution_flow: gates,
    },
    file_templates: {
      stride_auth_md: authFileText({ url, token: "<token>", name: "<name>" }),
      stride_md: strideTemplate,
    },
    api_reference: routes.map(({ method, path, summary }) => ({ method, path: `/api${path}`, description: summary })),
    api_schema: { task: z.toJSONSchema(taskFieldsSchema, { io: "input" }), hook_result: resultFormat },
    task_creation_requirements: "Only title is required. In a goal's tasks, a dependency may be a sibling's index.",
    multi_agent_instructions:
      "A claim is atomic. Claim with no identifier, so that tasks on the same files take turns.",
    common_mistakes_agents_make: [
      "Reporting exit code 0 for a gate that did not run or did not pass.",
      "Wrapping the body of claim or complete in task, or leaving that wrapper out of a create or an update.",
      "Sending a verdict or clearing needs_review. Only a person can.",
    ],
    first_session_vs_returning: "When you return, look for your in_progress task in GET /api/tasks before you claim.",
    memory_strategy: "Remember your task's identifier. The board holds the rest.",
    quick_reference_card: "next, before_doing, claim, work, after_doing, before_review, complete, mark_reviewed",
    required_reading: [".stride.md", ".stride_auth.md"],
    claude_code_skills: [],
    resources: { mcp: `${url}/mcp` },
  };
}
