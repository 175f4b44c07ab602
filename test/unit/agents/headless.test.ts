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
});
