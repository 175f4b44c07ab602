import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { until } from "../../support";
import { aRun } from "../../support/hook-context";

describe("a webhook", () => {
  let server: Server;
  let url: string;
  let calls: { method: string; path: string; headers: IncomingHttpHeaders; body: string; at: number }[];
  let answers: ((response: ServerResponse) => void)[];

  beforeEach(async () => {
    [calls, answers] = [[], []];
    server = createServer(async (request, response) => {
      const { method, url: path, headers } = request;
      calls.push({ method, path, headers, body: await text(request), at: Date.now() });
      (answers.shift() ?? status(200))(response);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  afterEach(() => {
    server.close().closeAllConnections();
    delete process.env.HOOK_SECRET;
  });

  function status(code: number, headers = {}, body = "") {
    return (response: ServerResponse) => response.writeHead(code, headers).end(body);
  }
  const webhook = (fields = {}, task = {}) => aRun({ type: "webhook", url, ...fields }, task);
  const now = { "Retry-After": "0" };

  it("posts the task, both columns and a line that Slack shows without mentioning anyone", async () => {
    const result = await webhook({}, { title: "Ping <!channel>", description: "Why" }).result;
    assert.deepEqual([result, calls[0].method], [{ outcome: "passed", summary: "got 200 OK" }, "POST"]);
    assert.equal(calls[0].headers["content-type"], "application/json");
    assert.deepEqual(JSON.parse(calls[0].body), {
      text: "W1 Ping &lt;!channel&gt; moved from Backlog to Planning",
      content: "W1 Ping <!channel> moved from Backlog to Planning",
      allowed_mentions: { parse: [] },
      taskId: "uuid-1",
      identifier: "W1",
      title: "Ping <!channel>",
      description: "Why",
      from: { id: "backlog", name: "Backlog" },
      to: { id: "planning", name: "Planning" },
    });
  });

  it("gives Discord a title as text, within its limit", async () => {
    await webhook({}, { title: "[a](https://b.test) ||c||" }).result;
    assert.match(JSON.parse(calls.pop().body).content, /^W1 \\\[a]\(https:\/\/b\.test\) \\\|\\\|c/);
    await webhook({}, { title: "*".repeat(3000) }).result;
    assert.ok(JSON.parse(calls.pop().body).content.length <= 2000);
  });

  it("keeps a task's text as text in the address, a header and a JSON body", async () => {
    process.env.HOOK_SECRET = "hunter2";
    const pieces = ['"', "\\", "\r\n", "&a=", "#", "/../", "日", "${env:HOOK_SECRET}", "{{title}}", "X-Evil: 1"];
    const hook = { url: `${url}/in?q={{description}}`, headers: { "X-Task": "{{description}}" } };
    await fc.assert(
      fc.asyncProperty(fc.string({ unit: fc.constantFrom(...pieces) }), async (description) => {
        await webhook({ ...hook, body: '{ "note": "{{description}}", "bare": {{description}} }' }, { description })
          .result;
        const { path, headers, body } = calls.pop();
        assert.deepEqual([...new URL(path, url).searchParams], [["q", description]]);
        assert.deepEqual([JSON.parse(body), headers["x-evil"]], [{ note: description, bare: description }, undefined]);
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  it("takes a body as an object, a form or plain text, and sends none with GET", async () => {
    const task = { title: 'a&b "c"' };
    const form = { "content-type": "application/x-www-form-urlencoded" };
    await webhook({ body: { title: "{{title}}" }, method: "put" }, task).result;
    await webhook({ body: "title={{title}}", headers: form }, task).result;
    await webhook({ body: "[{{title}}] moved" }, task).result;
    await webhook({ method: "GET" }, task).result;
    assert.deepEqual(
      calls.map(({ method, body }) => `${method} ${body}`),
      ['PUT {"title":"a&b \\"c\\""}', "POST title=a%26b%20%22c%22", 'POST [a&b "c"] moved', "GET "],
    );
  });

  it("sends a password in the address as basic authentication", async () => {
    await webhook({ url: url.replace("//", "//ci:p%40ss@") }).result;
    assert.equal(calls[0].headers.authorization, `Basic ${btoa("ci:p@ss")}`);
  });

  it("takes secrets from the environment and never shows them", async () => {
    process.env.HOOK_SECRET = `${url}/services/hunter2`;
    answers = [status(404, {}, "Cannot POST /services/hunter2")];
    const run = webhook({ url: "${env:HOOK_SECRET}" });
    assert.deepEqual(await run.result, { outcome: "failed", summary: "got 404 Not Found" });
    assert.deepEqual([calls.length, calls[0].path], [1, "/services/hunter2"]);
    assert.equal(run.output, "POST got 404 Not Found\nCannot POST ${env:HOOK_SECRET}\n");
  });

  it("hides a secret in whatever form the server quotes it, also across two packets", async () => {
    const echo = (response: ServerResponse) => {
      const { path, headers, body } = calls.at(-1);
      const quoted = JSON.stringify([path, headers.authorization, headers["x-key"], body]);
      const half = quoted.indexOf("hunter") + 3;
      response.writeHead(400).write(quoted.slice(0, half), () => setTimeout(() => response.end(quoted.slice(half))));
    };
    const awkward = 'hunter"2 /é';
    for (const [secret, hook] of [
      [`${url}/in?token=hunter2`, { url: "${env:HOOK_SECRET}" }],
      [awkward, { url: `${url}/?key=\${env:HOOK_SECRET}` }],
      [awkward, { headers: { "X-Key": "${env:HOOK_SECRET}" } }],
      [awkward, { body: { key: "${env:HOOK_SECRET}" } }],
      [awkward, { url: url.replace("//", "//ci:${env:HOOK_SECRET}@") }],
    ] as const) {
      process.env.HOOK_SECRET = secret;
      answers = [echo];
      const run = webhook({ body: "-", ...hook });
      await run.result;
      assert.match(run.output, /\$\{env:HOOK_SECRET\}|\(hidden\)/);
      assert.doesNotMatch(run.output, /hun|Y2k6/);
    }
    assert.equal(calls.at(-1).headers.authorization, `Basic ${Buffer.from(`ci:${awkward}`).toString("base64")}`);
  });

  it("does not let a title lead to another path", async () => {
    const { summary } = await webhook({ url: `${url}/tasks/{{title}}/log` }, { title: ".." }).result;
    assert.deepEqual([/in its path/.test(summary), calls], [true, []]);
  });

  it("tries again after an error whose body never ends", async () => {
    answers = [(response) => response.writeHead(502, now).flushHeaders()];
    assert.deepEqual([(await webhook().result).outcome, calls.length], ["passed", 2]);
  });

  it("names a variable that is not set, or holds no address", async () => {
    assert.match((await webhook({ url: "${env:HOOK_SECRET}" }).result).summary, /HOOK_SECRET is not set/);
    process.env.HOOK_SECRET = "hunter2";
    const { summary } = await webhook({ url: "${env:HOOK_SECRET}" }).result;
    assert.equal(summary, "failed: ${env:HOOK_SECRET} is not an http:// or https:// address.");
  });

  it("tries three times under one idempotency key", async () => {
    answers = [status(408, now), status(503, now), status(500, now)];
    assert.equal((await webhook().result).summary, "got 500 Internal Server Error, after 3 tries");
    assert.deepEqual(
      calls.map(({ headers }) => headers["idempotency-key"]),
      ["run-1", "run-1", "run-1"],
    );
  });

  it("tries again after a broken connection, and waits as long as Retry-After asks", async () => {
    answers = [(response) => response.destroy(), status(429, { "Retry-After": "1.2" })];
    assert.equal((await webhook().result).outcome, "passed");
    assert.ok(calls[2].at - calls[1].at >= 1150);
  });

  it("gives up at once when asked to wait past its time limit", async () => {
    answers = [status(429, { "Retry-After": new Date(Date.now() + 3_600_000).toUTCString() })];
    assert.match((await webhook().result).summary, /429.*would pass its time limit/);
  });

  it("does not follow a redirect", async () => {
    answers = [status(302, { Location: "/login" })];
    assert.deepEqual([(await webhook().result).outcome, calls.length], ["failed", 1]);
  });

  it("times out, or is cancelled, while the server is silent", async () => {
    answers = [() => {}, () => {}];
    const run = webhook();
    await until(() => calls.length === 1);
    run.cancel();
    assert.equal((await run.result).outcome, "cancelled");
    assert.deepEqual(await webhook({ timeout: 0.1 }).result, { outcome: "timedOut", summary: "timed out after 0.1 s" });
  });
});
