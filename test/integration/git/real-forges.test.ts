import assert from "node:assert/strict";
import { forgeOf, openPullRequest } from "../../../src/git/forge/pull-requests";
import { aRepo, repoAt, scratch } from "../../support";
import { useRealCli } from "../../support/forges/clis";
import { tasksIn } from "../../support/git";

const signal = new AbortController().signal;
const branch = "jidoka/w1-task-1";

type Forge = ReturnType<typeof useRealCli>;

/** A checkout with a task that has work to propose. Its remotes name projects of the forge, and push to disk. */
async function aCheckout({ site, hosted }: Forge, remotes: Record<string, { path: string; parent?: string }>) {
  const repo = aRepo();
  for (const [name, project] of Object.entries(remotes)) {
    const bare = repoAt(scratch());
    bare.git("init", "--bare");
    hosted.projects.push({ ...project, bare });
    repo.git("remote", "add", name, `${site}/${project.path}.git`);
    repo.git("remote", "set-url", "--push", name, bare.path);
  }
  const { writing, settings } = tasksIn(repo.path);
  const task = await writing({ feature: "x" });
  const order = { folder: repo.path, task, settings, signal, onOutput() {}, title: "Title", body: "", draft: false };
  const session = { cwd: repo.path, signal };
  return {
    repo,
    task,
    session,
    open: (text: Partial<typeof order> = {}) => openPullRequest({ ...order, ...text }),
    status: (url: string) => forgeOf(url).status(url, session),
  };
}

interface Habits {
  project: string;
  /** What comes between the project and the number in an address. */
  route: string;
  /** What the body has gained on arrival. */
  bodyEnd: string;
}

function behavesLikeAForge(forge: Forge, { project, route, bodyEnd }: Habits) {
  const urlOf = (number: number) => `${forge.site}/${project}/${route}/${number}`;
  const origin = { path: project };
  const fork = (owner: string) => ({ path: `${owner}/app`, parent: project });
  const routes = () => forge.hosted.requests.map(({ from, into }) => `${from} > ${into}`);
  function addStrangersRequest() {
    forge.hosted.projects.push({ ...fork("stranger"), bare: aRepo() });
    forge.hosted.add({ from: "stranger/app", into: project, branch });
  }

  const texts = {
    "text that looks like flags and shell": {
      title: '--web $(touch x) `id` "ü" https://example.test/1',
      body: "--help\n\n`id` $HOME %s \\n 'ü'\n@file",
      draft: false,
    },
    "a draft whose body is a dash": { title: "-", body: "-", draft: true },
    "an empty body": { title: "Title", body: "", draft: false },
  };
  for (const [name, text] of Object.entries(texts)) {
    it(`sends ${name} as written`, async () => {
      const { open } = await aCheckout(forge, { origin });
      assert.deepEqual(await open(text), { url: urlOf(1), reused: false });
      const place = { from: project, into: project, branch, base: "main", state: "open", checks: [] };
      assert.deepEqual(forge.hosted.requests, [{ ...place, ...text, body: text.body + bodyEnd }]);
    });
  }

  it("reuses the branch's open request, and not a stranger's from a branch of the same name", async () => {
    const { open, task, status } = await aCheckout(forge, { origin });
    addStrangersRequest();
    assert.deepEqual(await open(), { url: urlOf(2), reused: false });
    const head = task.dir.commit({ feature: "y" });
    assert.deepEqual(await open(), { url: urlOf(2), reused: true });
    assert.deepEqual(await status(urlOf(2)), { state: "open", head, checks: [] });
  });

  it("proposes a fork's branch to upstream, and reuses only that request", async () => {
    const { open, repo } = await aCheckout(forge, { origin: fork("me"), upstream: origin });
    addStrangersRequest();
    forge.hosted.add({ from: project, into: project, branch });
    assert.deepEqual(await open(), { url: urlOf(3), reused: false });
    assert.deepEqual(await open(), { url: urlOf(3), reused: true });
    assert.equal(routes()[2], `me/app > ${project}`);
    assert.equal(repo.git("remote"), "origin\nupstream");
  });

  it("proposes the branch that it pushed when a colleague's fork is a remote too", async () => {
    const { open } = await aCheckout(forge, { origin, colleague: fork("colleague") });
    assert.deepEqual(await open(), { url: urlOf(1), reused: false });
    assert.deepEqual(await open(), { url: urlOf(1), reused: true });
    assert.deepEqual(routes(), [`${project} > ${project}`]);
  });

  it("tells a draft, a merged and a closed request apart", async () => {
    const { status } = await aCheckout(forge, { origin });
    for (const state of ["open", "merged", "closed"] as const) {
      const number = forge.hosted.add({ from: project, into: project, branch, state, draft: true });
      assert.equal((await status(urlOf(number))).state, state === "open" ? "draft" : state);
    }
  });

  it("says to sign in when the CLI is signed out or its token is refused", async () => {
    const { open, status } = await aCheckout(forge, { origin });
    for (const secret of ["", "expired"]) {
      forge.signIn(secret);
      const oneLineOfAdvice = /^Error: `(gh|glab) .* exited with \d: (?!ERROR).*\1 auth login.*$/;
      await assert.rejects(open(), oneLineOfAdvice);
      await assert.rejects(status(urlOf(1)), oneLineOfAdvice);
    }
  });
}

describe("a pull request through the real gh", () => {
  const forge = useRealCli("gh");
  const project = "team/app";
  behavesLikeAForge(forge, { project, route: "pull", bodyEnd: "" });

  it("shows check runs and commit statuses, and fetches a failed job's log", async () => {
    const { status, session } = await aCheckout(forge, { origin: { path: "me/app" }, upstream: { path: project } });
    const job = `${forge.site}/${project}/actions/runs/1/job/22`;
    const run = { __typename: "CheckRun", status: "COMPLETED" };
    const checks = [
      { ...run, name: "unit", conclusion: "FAILURE", detailsUrl: job },
      { ...run, name: "lint", status: "IN_PROGRESS", conclusion: null },
      { ...run, name: "docs", conclusion: "SKIPPED" },
      { __typename: "StatusContext", context: "deploy", state: "ERROR", targetUrl: "https://ci.test/1" },
      { __typename: "StatusContext", context: "review", state: "EXPECTED", targetUrl: null },
    ];
    const url = `${forge.site}/${project}/pull/${forge.hosted.add({ from: project, into: project, branch, checks })}`;
    const read = (await status(url)).checks;
    assert.deepEqual(read, [
      { name: "unit", state: "failed", url: job },
      { name: "lint", state: "pending", url: undefined },
      { name: "docs", state: "passed", url: undefined },
      { name: "deploy", state: "failed", url: "https://ci.test/1" },
      { name: "review", state: "pending", url: undefined },
    ]);
    const failed = read.filter(({ state }) => state === "failed");
    const [unit, deploy] = await Promise.all(failed.map((check) => forgeOf(url).log?.(check, session)));
    assert.match(String(unit), /team\/app: expected 2, got 3/);
    assert.equal(deploy, "");
  });

  it("counts a check's latest run, and both of two that ran side by side", async () => {
    const { status } = await aCheckout(forge, { origin: { path: project } });
    const at = (minute?: number) => minute && new Date(Date.UTC(2026, 0, 1, 9, minute)).toISOString();
    const run = (name: string, conclusion: string | null, start?: number, end?: number, workflow = "CI") => ({
      __typename: "CheckRun",
      name,
      conclusion,
      startedAt: at(start),
      completedAt: at(end),
      checkSuite: { workflowRun: { workflow: { name: workflow } } },
    });
    const checks = [
      ...[run("mended", "SUCCESS", 5, 6), run("mended", "FAILURE", 1, 2)],
      ...[run("broken", "SUCCESS", 1, 2), run("broken", "FAILURE", 5, 6)],
      ...[run("queued", "FAILURE", 1, 2), run("queued", null)],
      ...[run("replaced", "CANCELLED", 1, 3), run("replaced", "SUCCESS", 2, 4)],
      ...[run("two events", "FAILURE", 1, 4), run("two events", "SUCCESS", 2, 3)],
      ...[run("two workflows", "FAILURE", 1, 2), run("two workflows", "SUCCESS", 5, 6, "Docs")],
    ];
    const url = `${forge.site}/${project}/pull/${forge.hosted.add({ from: project, into: project, branch, checks })}`;
    assert.deepEqual(
      (await status(url)).checks.map(({ name, state }) => `${name} ${state}`),
      [
        ...["mended passed", "broken failed", "queued pending", "replaced passed"],
        ...["two events failed", "two events passed", "two workflows failed", "two workflows passed"],
      ],
    );
  });

  it("follows a request with a fine-grained token, and says which permission it lacks", async () => {
    const { open, status, session } = await aCheckout(forge, { origin: { path: project } });
    const { hosted } = forge;
    hosted.denied = ["Checks", "Actions", "Pull requests"];
    await assert.rejects(open(), /fine-grained token needs .* write access to Pull requests/);
    hosted.denied.pop();
    const { url } = await open();
    Object.assign(hosted.requests[0] ?? {}, { state: "merged" });
    const blind = await status(url);
    assert.deepEqual([blind.state, blind.checks], ["merged", []]);
    assert.match(blind.problem ?? "", /cannot read check runs.*read access to Actions, or/);

    hosted.denied.pop();
    const failed = { name: "CI", state: "failed", url: `${forge.site}/${project}/actions/runs/1` } as const;
    hosted.workflowRuns = [{ name: "CI", event: "push", conclusion: "failure", html_url: failed.url }];
    hosted.statuses = [{ context: "deploy", state: "success", target_url: null }];
    assert.deepEqual((await status(url)).checks, [failed, { name: "deploy", state: "passed", url: undefined }]);
    assert.match(String(await forgeOf(url).log?.(failed, session)), /expected 2, got 3/);
  });

  it("does not take a repository that has moved to another owner for a fork", async () => {
    const { open, repo } = await aCheckout(forge, { origin: { path: project }, other: { path: "other/app" } });
    Object.assign(forge.hosted.project(project) ?? {}, { formerPath: "founder/app" });
    repo.git("remote", "set-url", "origin", `${forge.site}/founder/app`);
    const url = `${forge.site}/${project}/pull/1`;
    assert.deepEqual(await open(), { url, reused: false });
    assert.deepEqual(await open(), { url, reused: true });
  });
});

describe("a merge request through the real glab, in a subgroup of a host with a port", () => {
  const forge = useRealCli("glab");
  const project = "team/tools/web/app";
  behavesLikeAForge(forge, { project, route: "-/merge_requests", bodyEnd: "\n" });

  const aRequest = (checks: object[]) =>
    `${forge.site}/${project}/-/merge_requests/${forge.hosted.add({ from: project, into: project, branch, checks })}`;

  it("shows the pipeline as one check", async () => {
    const { status } = await aCheckout(forge, { origin: { path: project } });
    const url = `${forge.site}/${project}/-/pipelines/9`;
    for (const [pipeline, state] of Object.entries({ running: "pending", success: "passed", failed: "failed" })) {
      const { checks } = await status(aRequest([{ id: 9, status: pipeline, web_url: url }]));
      assert.deepEqual(checks, [{ name: "pipeline", state, url }]);
    }
  });

  it("finds a fork's project from a remote in SSH's short form", async () => {
    const fork = { path: "me/app", parent: project };
    const { open, repo } = await aCheckout(forge, { origin: fork, upstream: { path: project } });
    repo.git("remote", "set-url", "origin", "git@gitlab.test:Me/app.git");
    const url = `${forge.site}/${project}/-/merge_requests/1`;
    assert.deepEqual(await open(), { url, reused: false });
    assert.deepEqual(await open(), { url, reused: true });
  });

  it("reads past the notice that glab prints for a deprecated variable of the user's", async () => {
    const { status } = await aCheckout(forge, { origin: { path: project } });
    process.env.NO_PROMPT = "1";
    assert.equal((await status(aRequest([]))).state, "open");
  });

  it("names the scope that a read-only token lacks", async () => {
    const { open } = await aCheckout(forge, { origin: { path: project } });
    forge.hosted.denied = ["api"];
    await assert.rejects(open(), /needs the `api` scope/);
  });
});
