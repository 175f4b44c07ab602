import type * as z from "zod";
import { addUsage, type Usage } from "../../model/agent";
import type { Reader } from "../adapter";
import { parseIfFits } from "../json";

/** What one line of a headless run's output says. */
export interface Step {
  /** A whole message. The last one is the run's answer. */
  message?: string;
  /** More of the message that is being written. */
  piece?: string;
  /** What the agent does with a tool. */
  action?: string;
  usage?: Usage;
  error?: string;
}

/** Reads output that has one JSON object on each line. `line` turns those that matter into steps. */
export function jsonLinesReader(line: z.ZodType<Step>): Reader {
  let answer: string | undefined;
  let pieces = "";
  let usage: Usage | undefined;
  let error: string | undefined;
  return {
    line(text) {
      const step = parseIfFits(line, text);
      if (!step) return undefined;
      if (step.usage) usage = addUsage(usage, step.usage);
      error = step.error ?? error;
      if (step.piece !== undefined) {
        pieces += step.piece;
        return undefined;
      }
      const message = step.message || pieces || undefined;
      answer = message ?? answer;
      pieces = "";
      return [message, step.action && `> ${step.action}`].filter(Boolean).join("\n") || undefined;
    },
    usage: () => usage,
    result() {
      if (error !== undefined) throw new Error(error);
      return { text: pieces || answer || "", usage };
    },
  };
}
