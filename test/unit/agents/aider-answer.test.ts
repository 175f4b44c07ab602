import assert from "node:assert/strict";
import fc from "fast-check";
import { lastResponse } from "../../../src/agents/aider-answer";

describe("Aider's log of its model calls", () => {
  const lines = fc.array(fc.oneof(fc.string(), fc.constantFrom("TO LLM now", "LLM RESPONSE now", "ASSISTANT a")));
  const entry = (heading: string, role: string, said: string[]) => [
    `${heading} now`,
    ...said.map((line) => `${role} ${line}`),
  ];
  const call = (asked: string[], said: string[]) => [
    ...entry("TO LLM", "USER", asked),
    ...entry("LLM RESPONSE", "ASSISTANT", said),
  ];

  it("gives the last answer whole, whatever was said, and none for a call that has not ended", () => {
    const property = fc.property(lines, lines, lines, fc.constantFrom("\n", "\r\n"), (asked, first, last, end) => {
      const log = [...call(asked, first), ...call(asked, last)];
      assert.equal(lastResponse([...log, ""].join(end)), last.join("\n").trim());
      assert.equal(lastResponse([...log, ...entry("TO LLM", "ASSISTANT", last)].join(end)), "");
    });
    fc.assert(property, { seed: 1 });
  });
});
