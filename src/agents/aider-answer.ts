import { existsSync, readFileSync, rmSync } from "node:fs";

/**
 * What the model last said, or nothing if it has not been called since the previous time. Aider's output will not do:
 * it mixes that with a banner and warnings, wraps its lines, and ends with code 0 after an error. `log` is its
 * `--llm-history-file`. If the call failed, this throws the cause that `output` gives.
 */
export function takeAnswer(log: string, output: string): string | undefined {
  if (!existsSync(log)) return undefined;
  const text = readFileSync(log, "utf8");
  // It holds the whole context of every call.
  rmSync(log);
  const answer = lastResponse(text);
  if (answer === "") throw new Error(causeIn(output));
  return answer;
}

/** Each line of a message starts with its role, so no text can pass for a heading. */
export function lastResponse(log: string): string {
  const lines = log.split(/\r?\n/);
  const heading = lines.findLastIndex((line) => /^(?:TO LLM|LLM RESPONSE) /.test(line));
  if (!lines[heading]?.startsWith("LLM RESPONSE")) return "";
  const said = lines.slice(heading + 1).map((line) => line.slice("ASSISTANT ".length));
  return said.join("\n").trim();
}

/** The last error that Aider has printed, or else its last words. */
export function causeIn(output: string): string {
  const lines = output.split("\n").filter((line) => line.trim());
  const error = lines.findLastIndex((line) => /^(?:litellm\.\w+|Empty response|Model .* has hit a token)/.test(line));
  return (error < 0 ? lines.slice(-3) : lines.slice(error, error + 3)).join(" ") || "it gave no answer";
}
