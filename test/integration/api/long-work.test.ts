import assert from "node:assert/strict";
import { until } from "../../support";
import { passed, useApis } from "../../support/api";

const results = { after_doing_result: passed, before_review_result: passed };

describe("an outside agent's long work", () => {
  const anApi = useApis();

  /** `slow` claimed W1, and the claim ran out while the editor was closed. */
  async function aLapsedClaim() {
    const api = await anApi();
    await api.ready({ title: "a", needs_review: true });
    await api.claim({ agent_name: "slow" });
    const file = ".jidoka/board.json";
    await api.reload(() => api.repo.write({ [file]: api.repo.read(file).replace(/"expiresAt":\d+/, '"expiresAt":1') }));
    await api.server.start();
    await until(() => api.runtime.board.tasks[0].column === "ready");
    return api;
  }

  it("is handed in after its claim has lapsed, and again after requested changes", async () => {
    const api = await aLapsedClaim();
    assert.equal((await api.call("GET", "/tasks/W1")).body.data.status, "open");
    for (const path of ["first.ts", "second.ts"]) {
      assert.equal((await api.call("PUT", "/tasks/W1/changed_files", { changed_files: [{ path }] })).status, 200);
      const { data } = (await api.call("PATCH", "/tasks/W1/complete", results)).body;
      const expected = { column_id: 4, review_status: "pending", completed_by_agent: "slow" };
      assert.deepEqual(data, { ...data, ...expected, changed_files: [{ path }] });
      await api.runtime.operations.reviewTask({ task: "W1", verdict: "changes_requested", notes: "More" });
    }
  });

  it("does not end the claim of an agent that has taken the task since, under another name", async () => {
    const api = await aLapsedClaim();
    await api.claim({ agent_name: "quick" });
    const { error } = await api.refused(403, "PATCH", "/tasks/W1/complete", { ...results, agent_name: "slow" });
    assert.equal(error, "Your claim on W1 lapsed, and quick took it.");
    assert.equal((await api.call("PATCH", "/tasks/W1/complete", results)).body.data.completed_by_agent, "quick");
  });

  it("does not end the claim of an agent that has taken the task since, with another token", async () => {
    const api = await aLapsedClaim();
    const other = { authorization: `Bearer ${await api.server.tokens.issue({ name: "other", capabilities: [] })}` };
    await api.call("POST", "/tasks/claim", { before_doing_result: passed }, other);
    await api.refused(403, "PUT", "/tasks/W1/changed_files", { changed_files: [] });
    await api.refused(403, "POST", "/tasks/W1/unclaim");
    await api.refused(403, "PATCH", "/tasks/W1/complete", results);
    assert.equal((await api.call("PATCH", "/tasks/W1/complete", results, other)).status, 200);
  });

  it("is told how to raise a time limit: beforehand, after its own timeout and after the board's", async () => {
    const gates = { after_doing: [{ type: "script", command: "sleep 60" }] };
    const api = await anApi({ settings: { gates, gateTimeouts: { after_doing: 0.2 } } });
    await api.ready({ title: "a" });
    const advice = /raise before_doing in the editor's setting jidoka\.gateTimeouts/;
    assert.match((await api.claim({ before_doing_result: { ...passed, exit_code: 124 } })).body.error, advice);
    assert.match((await api.claim()).body.hook.description, advice);
    const { error } = await api.refused(422, "PATCH", "/tasks/W1/complete", results);
    assert.match(error, /timed out after 0.2 s\. To give it longer, raise after_doing in jidoka\.gateTimeouts/);
  });
});
