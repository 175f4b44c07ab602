import * as z from "zod";

/** `pass` leaves the event to the CLI, and `halt` ends the turn. */
const decisionSchema = z.enum(["pass", "allow", "ask", "deny", "halt"]);
export type Decision = z.infer<typeof decisionSchema>;

const checkSchema = z.object({
  /** A guard's name, a command, `You`, or `No answer`. */
  name: z.string(),
  /** `guard`, `card`, or the settings that a command is from, such as `column build`. */
  source: z.string(),
  decision: decisionSchema,
  exitCode: z.int().optional(),
  durationMs: z.number(),
  output: z.string().optional(),
});
export type TracedCheck = z.infer<typeof checkSchema>;

/** One event in an agent's turn, and what was made of it. */
export const traceEntrySchema = z.object({
  at: z.number(),
  event: z.string(),
  /** The tool call, such as `Write .env`. */
  subject: z.string().optional(),
  decision: decisionSchema,
  durationMs: z.number(),
  /** The agent hooks that matched, and the guards and validation that had something to do. */
  checks: z.array(checkSchema),
});
export type TraceEntry = z.infer<typeof traceEntrySchema>;
