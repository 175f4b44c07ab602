import assert from "node:assert/strict";
import { streamReader } from "../../../src/agents/claude/headless";

describe("the output of a headless Claude Code", () => {
  const said = (id: string, input_tokens: number) =>
    JSON.stringify({ type: "assistant", message: { id, content: [], usage: { input_tokens, output_tokens: 1 } } });

  it("tells the tokens of a run that was stopped before its total, each message's once", () => {
    const reader = streamReader("/repo");
    assert.equal(reader.usage(), undefined);
    for (const line of [said("a", 10), said("a", 10), said("b", 20)]) reader.line(line);
    assert.deepEqual(reader.usage(), { inputTokens: 30, outputTokens: 2 });
  });

  it("adds up the turns of a run that its background work has woken, and answers with the last", () => {
    const reader = streamReader("/repo");
    const result = {
      type: "result",
      subtype: "success",
      is_error: false,
      usage: { input_tokens: 5, output_tokens: 1 },
    };
    reader.line(JSON.stringify({ ...result, result: "Started.", total_cost_usd: 1 }));
    reader.line(JSON.stringify({ ...result, result: "Built.", total_cost_usd: 2 }));
    assert.deepEqual(reader.result(), { text: "Built.", usage: { inputTokens: 10, outputTokens: 2, costUsd: 2 } });
  });

  it("shows a retry", () => {
    const retry = { type: "system", subtype: "api_retry", attempt: 1, error_status: 429, error: "rate_limit" };
    assert.match(streamReader("/repo").line(JSON.stringify(retry)), /failed \(rate_limit\)/);
  });
});
