import assert from "node:assert/strict";
import { join } from "node:path";
import { aRepo, repoAt, scratch } from "../../support";
import { useCleanGit } from "../../support/git";
import { type Project, useProjects } from "../../support/runtime";
import { aChange, columns } from "./board";

const untilBehind = (project: Project, commits: number | undefined, task = "W1") =>
  project.until(task, ({ baseBehind }) => baseBehind?.commits === commits);

describe("a base that is behind its remote", () => {
  useCleanGit();
  const aProject = useProjects();

  async function aClone() {
    const origin = aRepo();
    origin.git("branch", "release/1");
    const repo = repoAt(join(scratch(), "clone"));
    origin.git("clone", origin.path, repo.path);
    return { origin, repo, project: await aProject({ repo, settings: { columns: columns() } }) };
  }

  it("is counted at each fetch, and no longer once it is pulled or the card is done", async () => {
    const { origin, repo, project } = await aClone();
    await aChange(project, {});
    origin.commit({ one: "" });
    repo.git("fetch");
    assert.deepEqual((await untilBehind(project, 1)).baseBehind, { branch: "main", remote: "origin/main", commits: 1 });

    repo.git("pack-refs", "--all");
    origin.commit({ two: "" });
    repo.git("fetch");
    await untilBehind(project, 2);
    await aChange(project, {});
    await untilBehind(project, 2, "W2");
    await project.do.moveTask({ task: "W2", column: "done" });
    await untilBehind(project, undefined, "W2");

    repo.git("merge", "--ff-only", "origin/main");
    await untilBehind(project, undefined);
  });

  it("follows a namesake on a remote that is added later, until that branch is pruned", async () => {
    const repo = aRepo();
    const project = await aProject({ repo, settings: { columns: columns() } });
    repo.git("branch", "release/1");
    const remote = repoAt(join(scratch(), "remote"));
    repo.git("clone", repo.path, remote.path);
    remote.git("switch", "release/1");
    remote.git("-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "--allow-empty", "-m", "More");
    await project.do.createTask({ title: "Not started", baseBranch: "release/1" });

    repo.git("remote", "add", "team", remote.path);
    repo.git("fetch", "team");
    assert.equal((await untilBehind(project, 1)).baseBehind?.remote, "team/release/1");

    repo.git("pack-refs", "--all");
    remote.git("switch", "main");
    remote.git("branch", "-D", "release/1");
    repo.git("fetch", "--prune", "team");
    await untilBehind(project, undefined);
  });

  it("prefers the upstream, and is right again after a pull while no window was open", async () => {
    const { origin, repo, project } = await aClone();
    await aChange(project, {});
    origin.git("switch", "release/1");
    origin.commit({ one: "" });
    repo.git("fetch");
    repo.git("branch", "--set-upstream-to", "origin/release/1");
    assert.equal((await untilBehind(project, 1)).baseBehind?.remote, "origin/release/1");
    await project.reload(() => repo.git("merge", "--ff-only"));
    await untilBehind(project, undefined);
  });
});
