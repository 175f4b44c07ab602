import assert from "node:assert/strict";
import * as z from "zod";
import { claimSchema, completionSchema, evidenceSchema } from "../../../src/api/http/working";
import { newTaskSchema } from "../../../src/api/http/writing";
import { holderSchema } from "../../../src/api/tokens";
import { parseConfig } from "../../../src/model/config";
import { limits } from "../../../src/model/limits";
import { intentSchema, webviewMessageSchema } from "../../../src/model/messages";
import { operationSchemas } from "../../../src/model/operations";
import { passed, useApis } from "../../support/api";
import { aStoredBoard, aStoredTask } from "../../support/store";

const jsonOf = (schema) => z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });

/** The places in a JSON schema where a text or a list of any length would do. */
function unlimited(schema, place: string): string[] {
  const hasFixedForm = schema.enum || "const" in schema || /\{\d+,\d+\}\$$/.test(schema.pattern ?? "");
  const types = [schema.type].flat();
  const lacksLimit =
    (types.includes("string") && !schema.maxLength && !hasFixedForm) || (types.includes("array") && !schema.maxItems);
  const inner = [
    ...Object.entries(schema.properties ?? {}).map(([key, field]) => [field, `${place}.${key}`]),
    ...[schema.items, schema.propertyNames, schema.additionalProperties].map((part) => [part, `${place}[]`]),
    ...[...(schema.anyOf ?? []), ...(schema.oneOf ?? [])].map((branch) => [branch, place]),
  ];
  return [...(lacksLimit ? [place] : []), ...inner.flatMap(([part, at]) => (part ? unlimited(part, at) : []))];
}

/** `§` is in no message of the board's, so each one in a reply is a quotation. */
const long = (length = limits.textLength + 1) => "§ ".repeat(length).slice(0, length);
const badValues = [
  long(),
  long(4000),
  long(250),
  Array(20_000).fill(null),
  [{ [long(5000)]: long(5000) }],
  { [long(5000)]: 1 },
];

function assertBrief(reply: unknown, what: string) {
  const text = typeof reply === "string" ? reply : JSON.stringify(reply);
  assert.ok(text.length < 2500 && text.split("§").length < 450, `${what} gave ${text.length}: ${text.slice(0, 300)}`);
}

describe("the limits of input", () => {
  const anApi = useApis();
  const rpc = async ({ url, token }, method, params) => {
    const accept = "application/json, text/event-stream";
    const headers = { authorization: `Bearer ${token}`, "content-type": "application/json", accept };
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    return (await fetch(`${url}/mcp`, { method: "POST", headers, body })).json();
  };

  it("cover every text and list of the operations, the webview's messages, the routes and the tools", async () => {
    const routes = { newTaskSchema, claimSchema, completionSchema, evidenceSchema };
    const schemas = Object.entries({
      ...operationSchemas,
      ...routes,
      webviewMessageSchema,
      intentSchema,
      holderSchema,
    });
    const { tools } = (await rpc(await anApi(), "tools/list", {})).result;
    const all = [
      ...schemas.map(([name, schema]) => [name, jsonOf(schema)]),
      ...tools.map(({ name, inputSchema }) => [name, inputSchema]),
    ];
    assert.deepEqual(
      all.flatMap(([name, schema]) => unlimited(schema, name)),
      [],
    );
    assert.deepEqual(unlimited(jsonOf(z.object({ a: z.array(z.string()).nullish() })), ""), [".a", ".a[]"]);
  });

  it("cover free-form objects as a whole", async () => {
    const api = await anApi();
    const technical_details = { deep: [long(600_000), long(600_000)] };
    const { errors } = await api.refused(422, "POST", "/tasks", { task: { title: "a", technical_details } });
    assert.deepEqual(errors, { technical_details: ["holds more than 1000000 characters"] });
    await assert.rejects(api.runtime.operations.createTask({ title: "a", extra: technical_details }), /extra: holds/);
  });

  it("keep the refusal of an operation short, whichever field is at fault", async () => {
    const api = await anApi();
    await api.ready({ title: "a" });
    let refusals = 0;
    for (const [name, schema] of Object.entries(operationSchemas)) {
      // A valid text would start their agent or their scripts.
      if (["createTasksFromDocument", "setUpProject"].includes(name)) continue;
      for (const field of Object.keys(jsonOf(schema).properties ?? {})) {
        for (const value of badValues) {
          await api.runtime.operations[name]({ task: "W1", title: "a", [field]: value }).catch(({ message }) => {
            refusals++;
            assertBrief(message, `${name}.${field}`);
          });
        }
      }
    }
    assert.ok(refusals > 500);
  });

  it("keep a route's refusal short", async () => {
    const api = await anApi();
    await api.ready({ title: "a" });
    const results = { before_doing_result: passed, after_doing_result: passed, before_review_result: passed };
    const routes = [
      ["POST", "/tasks", newTaskSchema, (fields) => ({ task: { title: "a", ...fields } })],
      ["POST", "/tasks/batch", newTaskSchema, (fields) => ({ goals: [{ title: "a", tasks: [fields] }] })],
      ["POST", "/tasks/claim", claimSchema, (fields) => ({ ...results, ...fields })],
      [
        "PATCH",
        "/tasks/W1/complete",
        completionSchema.extend(evidenceSchema.shape),
        (more) => ({ ...results, ...more }),
      ],
    ];
    for (const [method, path, schema, bodyOf] of routes) {
      for (const field of Object.keys(schema.shape)) {
        for (const value of badValues.slice(1)) {
          const { status, body } = await api.call(method, path, bodyOf({ [field]: value }));
          if (status >= 400) assertBrief(body, `${path} ${field}`);
          assert.notEqual(status, 500);
        }
      }
    }
    const key_files = Array(2_000_000).fill({});
    const { errors } = await api.refused(422, "POST", "/tasks", { task: { title: "a", key_files } });
    assert.match(JSON.stringify(errors), /at most 200 item/);
    assertBrief(await api.refused(422, "GET", `/tasks/W1?fields=${encodeURIComponent(long(2000))}`), "fields");
    assertBrief(await api.refused(400, "POST", "/tasks", Buffer.from(long())), "a body that is not JSON");
  });

  it("keep the errors of MCP short, the SDK's own too", async () => {
    const api = await anApi();
    const calls = [
      { name: long(), arguments: {} },
      { name: "get_task", arguments: { task: long() } },
      { name: "create_task", arguments: { title: "a", [long()]: 1 } },
      { name: "create_goal", arguments: { title: "a", tasks: Array(20_000).fill({}) } },
      { name: "create_goal", arguments: { title: "a", tasks: Array(1_000_000).fill({}) } },
      { name: "get_task", arguments: long() },
    ];
    for (const call of calls) {
      const { result, error } = await rpc(api, "tools/call", call);
      assert.ok(error || result.isError);
      assertBrief(error ?? result, call.name.slice(0, 20));
    }
  });

  it("keep short what is wrong with the settings or an import", async () => {
    const columns = [{ id: "a", name: "A", role: "backlog", hooks: Array(5000).fill(long(5000)) }];
    for (const settings of [{ columns }, { columns: Array(5000).fill({}) }, { gateTimeouts: { [long()]: 1 } }]) {
      assertBrief(parseConfig(settings).problems, "the settings");
    }
    const { problems } = parseConfig({
      columns: Array(5000).fill({}),
      agent: { allow: Array(5000).fill(1), budgetUsd: "" },
    });
    assert.match(String(problems), /jidoka\.columns.*jidoka\.agent\.allow.*jidoka\.agent\.budgetUsd/);
    const { importBoard } = (await anApi()).runtime.operations;
    const keyFiles = [{ path: long(5000) }];
    for (const tasks of [Array(5000).fill({}), Array(1_000_000).fill({}), [aStoredTask(1, { keyFiles })]]) {
      assertBrief(await importBoard({ board: { version: 1, tasks } }).then(assert.fail, String), "an import");
    }
  });

  it("do not apply to a stored board, which opens whole and can be worked on", async () => {
    const api = await anApi();
    const brief = {
      title: "t".repeat(300),
      description: long(),
      keyFiles: Array(300).fill({ path: "p".repeat(5000) }),
      extra: { technical_details: { notes: long() } },
    };
    const board = aStoredBoard(1);
    const text = JSON.stringify({ ...board, tasks: [{ ...board.tasks[0], ...brief }] });
    await api.reload(() => api.repo.write({ ".jidoka/board.json": text }));
    await api.server.start();
    const task = await api.runtime.operations.editTask({ task: "W1", priority: "high" });
    assert.deepEqual(task, { ...task, ...brief });
    assert.ok(!(await rpc(api, "tools/call", { name: "get_task", arguments: { task: "W1" } })).result.isError);
  });
});
