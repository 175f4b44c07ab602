import type { Context } from "hono";
import { excerpt, messageOf } from "../../model/refusal";
import type { Task } from "../../model/task";
import type { Column } from "../../model/workflow";
import { decodeText, isGarbled } from "../../store/text";
import type { Authenticated } from "../access";
import { type AgentRuntime, type ApiContext, type Outsider, reach, reachOwn } from "../context";
import { Failure } from "./failure";

export type Fields = Record<string, unknown>;

/** One call of an outside agent. */
export interface ApiRequest {
  runtime: AgentRuntime;
  boardName: string;
  caller: Outsider;
  /** The query and the body together. A body that is a bare array is `_json`. */
  params: Fields;
  /** The task that the path names. */
  task(): Promise<Task>;
  /** The same, unless another agent has taken it over from the caller. */
  ownTask(): Promise<Task>;
}

export interface Route {
  method: "GET" | "POST" | "PUT" | "PATCH";
  path: string;
  summary: string;
  /** A result with a `location` was created. */
  handle(request: ApiRequest): Promise<{ body: object; location?: string }>;
}

export async function readRequest(c: Context<Authenticated>, { runtime, boardName }: ApiContext): Promise<ApiRequest> {
  const caller = c.get("caller");
  if (caller.kind === "agent") throw new Failure(403, { error: `The token of ${caller.task} works only at /mcp.` });
  const params = { ...c.req.query(), ...parseBody(new Uint8Array(await c.req.arrayBuffer())) };
  const key = c.req.param("id") ?? "";
  const task = (): Promise<Task> => reach(runtime, key, caller);
  return { runtime, boardName, caller, params, task, ownTask: () => reachOwn(runtime, key, caller, params.agent_name) };
}

/** The content type is not asked for: `curl -d` calls JSON a form, and PowerShell saves it as UTF-16. */
function parseBody(bytes: Uint8Array): Fields {
  if (isGarbled(bytes)) throw new Failure(400, { error: "The body is not valid UTF-8." });
  let body: unknown;
  try {
    body = JSON.parse(decodeText(bytes).trim() || "{}");
  } catch (error) {
    throw new Failure(400, { error: `The body is not JSON: ${messageOf(error)}` });
  }
  if (isDeeperThan(body, 32)) throw new Failure(400, { error: "The body is nested more than 32 levels deep." });
  if (Array.isArray(body)) return { _json: body };
  if (isFields(body)) return body;
  throw new Failure(400, { error: "The body must be a JSON object." });
}

/** Free-form fields are stored as they come, and a board that is too deep to serialize could not be saved. */
function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(inner, levels - 1));
}

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isSlim({ params }: ApiRequest): boolean {
  return params.response_view === "slim";
}

/** Stride numbers its columns. Here a column's number is its place on the board, from 1. */
export function columnNumbered({ runtime }: ApiRequest, number: unknown): Column {
  if ((typeof number !== "string" && typeof number !== "number") || !/^-?\d+$/.test(String(number))) {
    throw new Failure(400, { error: "column_id must be an integer. GET /api/columns lists them." });
  }
  const column = runtime.config.workflow.columns[Number(number) - 1];
  if (!column) throw new Failure(404, { error: "Column not found" });
  return column;
}

export const skillsVersion = "1.0";

/** The usual envelope of a success. */
export function enveloped({ params }: ApiRequest, data: object, more?: object): { body: object } {
  const theirs = params.skills_version;
  const update = {
    current_version: skillsVersion,
    your_version:
      typeof theirs === "number"
        ? theirs
        : excerpt(typeof theirs === "string" ? theirs : JSON.stringify(theirs ?? null)),
    action: "Read GET /api/agent/onboarding again.",
    reason: "The client was written for another version of the workflow.",
  };
  const isStale = Boolean(theirs) && theirs !== skillsVersion;
  return {
    body: { data, ...more, current_skills_version: skillsVersion, ...(isStale && { skills_update_required: update }) },
  };
}
