import assert from "node:assert/strict";
import { readdirSync, watch } from "node:fs";
import { join } from "node:path";
import { repoAt, scratch, until } from "../../support";
import { useProjects } from "../../support/runtime";

const file = ".jidoka/board.json";

describe("an edit by hand that crosses a command", () => {
  const aProject = useProjects();

  async function aBoardWithTasks() {
    const project = await aProject({ repo: repoAt(scratch()) });
    for (const title of ["first", "second"]) await project.do.createTask({ title });
    const folder = join(project.repo.path, ".jidoka");
    const titles = ({ tasks }) => tasks.map(({ identifier, title }) => `${identifier} ${title}`);
    return {
      project,
      folder,
      edit: (from, to) => project.repo.write({ [file]: project.repo.read(file).replace(from, to) }),
      assertHolds(...expected: string[]) {
        assert.deepEqual(titles(project.runtime.board), expected);
        assert.deepEqual(titles(JSON.parse(project.repo.read(file))), expected);
      },
    };
  }

  it("keeps both, also on one task, and sets no file aside", async () => {
    const { project, edit, assertHolds, folder } = await aBoardWithTasks();
    const commands = [project.do.createTask({ title: "third" }), project.do.editTask({ task: "W1", priority: "high" })];
    edit("first", "by hand");
    await Promise.all(commands);
    assertHolds("W1 by hand", "W2 second", "W3 third");
    assert.equal(project.task("W1").priority, "high");
    assert.deepEqual(
      readdirSync(folder).filter((name) => /^board\..+\.json$/.test(name)),
      [],
    );
  });

  it("gives a card from each a number of its own", async () => {
    const { project, edit, assertHolds } = await aBoardWithTasks();
    edit(/\n]}/, ',{"title":"by hand","column":"backlog"}]}');
    assert.equal((await project.do.createTask({ title: "by command" })).identifier, "W4");
    assertHolds("W1 first", "W2 second", "W3 by hand", "W4 by command");
  });

  it("refuses a command on a card that the edit has removed", async () => {
    const { project, edit } = await aBoardWithTasks();
    const command = project.do.editTask({ task: "W2", title: "changed" });
    edit(/,\n.*"second".*/, "");
    await assert.rejects(command, /There is no task "W2"/);
  });

  it("keeps an edit that is saved while the board's own file is being flushed", async () => {
    const { project, edit, assertHolds, folder } = await aBoardWithTasks();
    const watcher = watch(folder, (_event, name) => {
      if (!/^board\.json\..*tmp$/.test(name ?? "")) return;
      watcher.close();
      edit("first", "by hand");
    });
    await project.do.createTask({ title: "third" });
    assertHolds("W1 by hand", "W2 second", "W3 third");
  });

  it("keeps every one of many edits among a stream of commands", async () => {
    const { project, edit } = await aBoardWithTasks();
    const commands = [];
    for (let round = 0; round < 40; round++) {
      commands.push(project.do.createTask({ title: "more" }));
      await new Promise((resolve) => setTimeout(resolve, round % 8));
      edit('"title":"first', '"title":"first!');
    }
    await Promise.all(commands);
    await until(() => project.task("W1").title === `first${"!".repeat(40)}`, "every edit");
    assert.equal(project.runtime.board.tasks.length, 42);
  });
});
