import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { appLogId } from "../../../src/model/app";
import { outputPath } from "../../../src/runtime/output";
import { aRepo, repoAt, until } from "../../support";
import { type Project, useProjects } from "../../support/runtime";

/** Serves the name of its folder. It stays alive when its port is taken, as a file watcher does, and ends with its input. */
const server = `const [port, ...flags] = process.argv.slice(2);
const app = require("http").createServer((request, response) => {
  response.setHeader("Connection", "close");
  response.end(require("path").basename(process.cwd()) + (flags[0] ?? ""));
  if (request.url === "/close") app.close();
});
app.on("error", () => console.log("Ready on http://localhost:" + port + "/ (not really)"));
app.listen(port, () => flags[1] && console.log("\\x1b[1mLocal\\x1b[0m: http://localhost:" + app.address().port + flags[1]));
process.stdin.resume().on("end", () => process.exit(9));
setInterval(() => {}, 1e6);
`;

const get = async (url: string) => (await fetch(url)).text();
const isGone = (url: string) => fetch(url).then(() => false, Boolean);
const logOf = (project: Project, task = "W1") => outputPath(project.repo.path, appLogId(project.task(task)));

async function aListener(port = 0) {
  const listener = createServer((_, response) => response.end("a stranger")).listen(port, "127.0.0.1");
  await once(listener, "listening");
  return listener;
}

describe("Run App", () => {
  const aProject = useProjects();

  async function withApp(runCommand: string, worktree = {}) {
    const project = await aProject({
      repo: aRepo({ "server.js": server }),
      settings: { worktree: { runCommand, ...worktree } },
    });
    for (const title of ["One", "Two"]) await project.do.createTask({ title });
    return project;
  }

  it("serves each task's own code on its own port, until it is stopped", async () => {
    const project = await withApp("node server.js $PORT");
    const [one, two] = await Promise.all(["W1", "W2"].map((task) => project.do.runApp({ task })));
    assert.deepEqual([await get(one.url), await get(two.url)], ["w1-one", "w2-two"]);
    assert.equal(one.url, `http://localhost:${project.task("W1").port}`);
    assert.deepEqual(await project.do.runApp({ task: "W1" }), one);

    await project.do.stopApp({ task: "W1" });
    assert.deepEqual([await isGone(one.url), project.task("W1").app, await get(two.url)], [true, undefined, "w2-two"]);
  });

  it("finds the address that the app really has: the printed one among several, with its path", async () => {
    const project = await withApp(
      "node server.js 0 -api <&0 &\nnode --inspect=127.0.0.1:0 server.js 0 -site /shop/ <&0 &",
    );
    const { url } = await project.do.runApp({ task: "W1" });
    const shown = await project.until("W1", ({ app }) => app.url.endsWith("/shop/"));
    assert.equal(await get(shown.app.url), "w1-one-site");
    assert.match(url, /^http:\/\/localhost:\d+/);
    assert.match(readFileSync(logOf(project), "utf8"), /^Local: http/m);
  });

  it("never shows an address that another task's app holds, and drops one that the app lets go", async () => {
    const probe = await aListener();
    const { port } = probe.address() as { port: number };
    await once(probe.close(), "close");
    const project = await withApp(`node server.js ${port}`);
    const { url } = await project.do.runApp({ task: "W1" });
    assert.equal(url, `http://localhost:${port}`);

    const second = project.do.runApp({ task: "W2" });
    await until(() => readFileSync(logOf(project, "W2"), "utf8").includes("not really"));
    await get(`${url}/close`);
    await project.until("W1", ({ app }) => app.state === "starting");
    await Promise.all([assert.rejects(second, /was stopped/), project.do.stopApp({ task: "W2" })]);
  });

  it("moves to other ports if a stranger has taken its own", async () => {
    const project = await withApp("node server.js $PORT");
    await project.do.runApp({ task: "W1" });
    await project.do.stopApp({ task: "W1" });
    const stranger = await aListener(project.task("W1").port);
    try {
      assert.equal(await get((await project.do.runApp({ task: "W1" })).url), "w1-one");
    } finally {
      stranger.close();
    }
  });

  it("outlives a reload, and ends with its card", async () => {
    const project = await withApp("node server.js $PORT");
    const [one, two] = await Promise.all(["W1", "W2"].map((task) => project.do.runApp({ task })));
    await project.reload();
    assert.deepEqual([project.task("W1").app.url, await get(one.url)], [one.url, "w1-one"]);

    await project.do.moveTask({ task: "W1", column: "done" });
    await project.until("W1", ({ app }) => !app);
    await project.do.deleteTask({ task: "W2" });
    assert.deepEqual([await isGone(one.url), await isGone(two.url)], [true, true]);
  });

  it("says why an app ended, or could not start", async () => {
    const project = await withApp("echo Cannot find the database >&2; exit 4");
    await assert.rejects(project.do.runApp({ task: "W1" }), /exited with 4\.\nCannot find the database/);
    assert.deepEqual(project.task("W1").app, { state: "ended", reason: "exited with 4." });

    const twice = 'for (const _ of "12") require("net").createServer().listen(process.env.PORT)';
    project.configure({ worktree: { runCommand: `node -e '${twice}'` } });
    await assert.rejects(project.do.runApp({ task: "W1" }), /exited with 1\. Its port is in use\./);

    project.configure({ worktree: { runCommand: "true", setupCommand: "exit 5" } });
    await assert.rejects(
      project.do.runApp({ task: "W1" }),
      /could not start: the hook `worktree set-up` exited with 5\.$/,
    );
  });

  it("keeps the end of an endless log", async () => {
    const project = await withApp(
      "for n in $(seq 12); do seq 60000; sleep 0.12; done; echo Last; node server.js $PORT",
    );
    await project.do.runApp({ task: "W1" });
    await until(() => readFileSync(logOf(project), "utf8").endsWith("60000\nLast\n"));
    assert.ok(statSync(logOf(project)).size < 600_000);
  });

  it("ends before the teardown runs", async () => {
    const teardownCommand = `node -e 'fetch("http://localhost:" + process.env.PORT).then(() => process.exit(1), () => {})'`;
    const project = await withApp("node server.js $PORT", { teardownCommand });
    await project.do.runApp({ task: "W1" });
    await project.do.cleanUpWorktrees({ paths: [repoAt(project.task("W1").worktreePath).path] });
    assert.deepEqual([project.task("W1").app, project.task("W1").runs.at(-1).outcome], [undefined, "passed"]);
  });
});
