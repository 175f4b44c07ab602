import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { keptDeletedCards } from "../../../src/runtime/deleted-cards";
import { repoAt, scratch } from "../../support";
import { useCleanGit } from "../../support/git";
import { type Project, useProjects } from "../../support/runtime";
import { aChange, columns } from "./board";

async function restoreNewest(project: Project) {
  const [newest] = await project.do.listSavedWork({});
  assert.ok(newest?.deleted);
  return project.task((await project.do.restoreSavedWork({ ref: newest.ref })).task);
}

describe("a deleted card with no saved work", () => {
  useCleanGit();
  const aProject = useProjects();
  const brief = { description: "A long brief.", needsReview: true, pitfalls: ["Mind the cache"] };

  it("comes back once, with its brief, plan, history and images", async () => {
    const project = await aProject({ settings: { columns: columns() } });
    const image = { name: "a.gif", data: Buffer.from("GIF89a").toString("base64") };
    await aChange(project, {}, { ...brief, attachments: [image] });
    const plan = { text: "First this, then that.", status: "settled" };
    const board = JSON.parse(await project.do.exportBoard({}));
    const planned = { ...board.tasks[0], uuid: "planned", worktree: undefined, attachments: [], plan };
    await project.do.importBoard({ board: { ...board, tasks: [planned] } });
    await project.do.deleteTask({ task: "W2" });
    assert.deepEqual((await restoreNewest(project)).plan, plan);

    await project.do.deleteTask({ task: "W1" });
    await project.reload();
    const [{ ref = "" } = {}] = await project.do.listSavedWork({});
    const { description, needsReview, pitfalls, history, attachments, worktree } = await restoreNewest(project);
    assert.deepEqual({ description, needsReview, pitfalls, worktree }, { ...brief, worktree: undefined });
    assert.match(history.map(({ text }) => text).join(" "), /Got the branch .* Brought back from the deleted W1/);
    assert.equal(readFileSync(join(project.repo.path, String(attachments[0]?.file)), "utf8"), "GIF89a");
    assert.deepEqual(await project.do.listSavedWork({}), []);
    await assert.rejects(project.do.restoreSavedWork({ ref }), /No card is kept/);
  });

  it("comes back in a folder that is no repository", async () => {
    const project = await aProject({ repo: repoAt(scratch()), settings: { columns: columns() } });
    await project.do.createTask({ title: "Idea", ...brief });
    await project.do.deleteTask({ task: "W1" });
    assert.equal((await restoreNewest(project)).description, brief.description);
  });

  it("is among the last few that are kept, which never crowd out saved work", async () => {
    const project = await aProject({ settings: { columns: columns() } });
    await aChange(project, { file: "work\n" }, brief);
    await project.do.deleteTask({ task: "W1" });
    for (let count = 0; count <= keptDeletedCards; count++) {
      await project.do.deleteTask({ task: (await project.do.createTask({ title: "Idea" })).identifier });
    }
    const kept = (await project.do.listSavedWork({})).map(({ identifier }) => identifier);
    assert.deepEqual([kept.length, kept.slice(0, 2), kept.at(-1)], [keptDeletedCards + 1, ["W1", "W52"], "W3"]);
    assert.equal(readdirSync(join(project.repo.path, ".jidoka/deleted")).length, keptDeletedCards);
  });
});
