import * as z from "zod";
import { addUsage, type Usage } from "../../model/agent";
import type { Reader } from "../adapter";
import { parseIfFits } from "../json";
import { describeCall } from "../tools";
import { tokensSchema } from "./usage";

const blockSchema = z.object({
  text: z.string().optional(),
  name: z.string().optional(),
  input: z.record(z.string(), z.unknown()).optional(),
});

const resultSchema = z.object({
  type: z.literal("result"),
  subtype: z.string(),
  is_error: z.boolean(),
  result: z.string().optional(),
  errors: z.array(z.string()).optional(),
  total_cost_usd: z.number().optional(),
  usage: tokensSchema.optional(),
});

const lineSchema = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("assistant"),
    message: z.object({ id: z.string().optional(), content: z.array(blockSchema), usage: tokensSchema.optional() }),
  }),
  z.object({ type: z.literal("system"), subtype: z.literal("api_retry"), error: z.string(), attempt: z.number() }),
  resultSchema,
]);

/** Reads `--output-format stream-json`. */
export function streamReader(cwd: string): Reader {
  let last: z.infer<typeof resultSchema> | undefined;
  const describe = ({ text, name, input }: z.infer<typeof blockSchema>): string | undefined =>
    name ? `> ${describeCall({ hook_event_name: "PreToolUse", cwd, tool_name: name, tool_input: input })}` : text;
  // A run that is stopped prints no total. Each block of a message is a line of its own, with the usage of the whole.
  const messages = new Map<string | undefined, Usage>();
  const usage = (): Usage | undefined =>
    last
      ? { ...last.usage, costUsd: last.total_cost_usd }
      : [...messages.values()].reduce<Usage | undefined>(addUsage, undefined);
  return {
    line(text) {
      const line = parseIfFits(lineSchema, text);
      // Each wake after background work is a turn with a result of its own. Only the cost is a running total.
      if (line?.type === "result") last = { ...line, usage: addUsage(last?.usage, line.usage) };
      if (line?.type === "system") return `The model call failed (${line.error}). Retry ${line.attempt} follows.`;
      if (line?.type !== "assistant") return undefined;
      if (line.message.usage) messages.set(line.message.id, line.message.usage);
      return line.message.content.map(describe).filter(Boolean).join("\n") || undefined;
    },
    usage,
    result() {
      if (!last) throw new Error("it ended without an answer");
      if (last.is_error) throw new Error(last.result ?? last.errors?.join(" ") ?? last.subtype);
      return { text: last.result ?? "", usage: usage() };
    },
  };
}
