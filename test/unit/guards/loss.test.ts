import assert from "node:assert/strict";
import { readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { auditLogPath } from "../../../src/guards/records";
import { commandsIn } from "../../../src/guards/shell/commands";
import { fromPowerShell } from "../../../src/guards/shell/windows";
import { aRepo, scratch } from "../../support";
import { aBusyProject } from "../../support/busy-project";
import { aJudge, hooksOn } from "../../support/judge";

describe("a destructive command", () => {
  let project: ReturnType<typeof aBusyProject>;
  before(() => void (project = aBusyProject()));

  async function questionOn(command: string): Promise<string | undefined> {
    const judge = project.judge();
    await judge.bash(command);
    return judge.summaries[0];
  }

  it("is asked about with what it would cost", async () => {
    const questions = {
      "rm -r ..": "would remove the card's worktree and another worktree",
      "rm -r ~/Documents": "would remove ~/Documents, outside the card's folder",
      "rm -r src": "would remove uncommitted work: src/index.ts, src/feature/",
      "rm -r $OUT/*": "would remove $OUT/*, and that path may be empty or lead anywhere",
      "git clean -fdX": "would remove uncommitted work: notes.local",
      "git branch -f develop": "would move develop, the card's base",
      "git branch -D ann/search": "would delete the branch ann/search, which is not this card's",
      "git update-ref -d refs/jidoka/saved/W7": "would delete refs/jidoka/saved/W7, part of Jidoka's saved work",
      "git reset --hard develop": 'would drop the commit "Change files"',
    };
    for (const [command, effect] of Object.entries(questions)) {
      assert.equal(await questionOn(command), `${command} ${effect}`);
    }
  });

  it("comes first in the question, however long the script is, and what reaches furthest before the rest", async () => {
    const judge = project.judge();
    await judge.bash(`rm -r py; ${"echo step && ".repeat(900)}git stash clear; echo ${"x".repeat(9000)}`);
    assert.match(judge.summaries[0], /^git stash clear \(1 of 2\) would drop every entry/);
    assert.match(
      judge.asked[0],
      /^`git stash clear` would.*\n`rm -r py` would remove uncommitted work: py\/app\/search/,
    );
  });

  it("is logged as the person's only if the person answered", async () => {
    const folder = aRepo().path;
    const judge = aJudge(folder, { guards: { answerTimeout: 0.01 } });
    await judge.bash("git stash clear");
    judge.answer = undefined;
    await judge.bash("git stash clear");
    await new Promise(setImmediate);
    const lines = readFileSync(auditLogPath(folder), "utf8").trim().split("\n");
    assert.deepEqual(
      lines.map((line) => JSON.parse(line).by),
      ["You", "No answer"],
    );
  });

  it("may take the agent's own stash, but not the user's", async () => {
    const { own, checkout, judge } = aBusyProject();
    assert.match((await judge().bash("git stash pop")).reason, /a stash that is not the agent's: WIP on main/);
    own.git("stash", "-u");
    assert.deepEqual(await judge().refused(["git stash pop", "git stash drop", "git stash apply stash@{0}"]), []);
    assert.deepEqual(await judge().passed(["git stash pop stash@{1}", "git stash pop && git stash pop"]), []);
    checkout.git("stash", "-u");
    // The worktree is clean, so its `git stash` makes no entry.
    assert.deepEqual(await judge().passed(["git stash pop", "git stash; npm test; git stash pop"]), []);
    assert.deepEqual(
      await judge().refused(["git stash pop 1", "git reset --hard", "git checkout . && git clean -fd"]),
      [],
    );
  });

  it("may take what the agent made in an earlier call", async () => {
    const { own, judge: start } = aBusyProject();
    const judge = start();
    const baseline = join(own.path, "../baseline");
    await judge.bash(
      "mkdir trial module src; git branch mine; git branch ann/search; git tag mark; git worktree add -d ../baseline",
    );
    for (const file of ["module/a.ts", "check.js", "src/util.ts"]) await judge.write(file);
    own.write({ "trial/a.json": "1", "module/a.ts": "1", "check.js": "1", "src/util.ts": "1" });
    own.git("branch", "mine");
    own.git("tag", "mark");
    own.git("worktree", "add", "--detach", baseline);
    const itsOwn = [
      "rm -r trial",
      "rm check.js",
      "git restore src/util.ts",
      "git branch -D mine",
      "git tag -d mark",
      "rm -rf ../baseline",
    ];
    assert.deepEqual(await judge.refused(itsOwn), []);
    assert.deepEqual(await judge.passed(["rm -r module", "rm -r src", "rm *.js", "git branch -D ann/search"]), []);
    for (const file of ["check.js", "src/util.ts"]) utimesSync(join(own.path, file), 1, 1);
    assert.deepEqual(await start().passed(itsOwn), [], "a new process knows of none of them");
  });

  it("may not sweep away what the agent wrote through the shell", async () => {
    const { own, judge: start } = aBusyProject();
    own.commit({});
    const judge = start();
    await judge.bash(
      "mkdir module; cat >module/a.ts <<E\na\nE\necho b >docs/b.md; mkdir public/icons && draw public/icons",
    );
    own.write({ "module/a.ts": "a", "docs/b.md": "b", "public/icons/a.svg": "c" });
    assert.deepEqual(await judge.passed(["rm -r module", "rm docs/*", "rm -r public", "git clean -fd"]), []);
    assert.deepEqual(await judge.refused(["rm docs/b.md", "git clean -fd public/icons"]), []);
  });

  it("may not rewrite a branch because the agent has checked it out", async () => {
    const { own, judge: start } = aBusyProject();
    const judge = start();
    await judge.bash("git switch develop");
    own.git("switch", "develop");
    assert.deepEqual(await judge.passed(["git commit -am x", "git reset HEAD~1", "git rebase main"]), []);
    own.git("switch", "jidoka/search");
    assert.deepEqual(await judge.refused(["git commit --amend", "git reset HEAD~1", "git rebase main"]), []);
  });

  it("is judged more strictly in the user's checkout, and where there is no git", async () => {
    const repo = aRepo({ ".gitignore": "data\ndist\n.jidoka\n", "a.ts": "a" });
    repo.write({ "data/a.csv": "1", "dist/a.js": "1", "notes.md": "1", ".jidoka/board.json": "{}" });
    const commands = ["rm -rf dist", "rm a.ts", "rm -rf data", "rm notes.md", "rm -r .jidoka", "git clean -fdX"];
    assert.deepEqual(await aJudge(repo.path).refused(commands), commands.slice(2));
    const plain = scratch({ "dist/a.js": "1", "src/a.ts": "1" });
    assert.deepEqual(await aJudge(plain).refused(["rm -rf dist", "rm -r src"]), ["rm -r src"]);
  });

  it("is judged by git in the checkout too, once the agent may leave its worktree", async () => {
    const { path } = project.checkout;
    const commands = [`echo a >${path}/src/util.ts`, `rm -r ${path}/docs`, `rm ${path}/notes.txt`, `rm -r ${path}`];
    assert.deepEqual(await project.judge({ guards: { stayInWorktree: false } }).refused(commands), commands.slice(2));
  });

  it("is found where a find or a glob has more files than are listed", async () => {
    const many = Array.from({ length: 600 }, (_, at) => [`many/${1000 + at}.ts`, ""]);
    const repo = aRepo(Object.fromEntries(many));
    repo.write({ "many/1599.ts": "work", "many/z/deep/new.py": "work" });
    const commands = [
      "find . -name '*.js' -delete",
      "find . -name '*.ts' -delete",
      "find . -name '*.py' | xargs rm",
      "rm many/*.ts",
    ];
    assert.deepEqual(await aJudge(repo.path).refused(commands), commands.slice(1));
  });

  it("is read from the PowerShell tool", async () => {
    const isAsked = async (command: string) =>
      (await project.judge().tool("PowerShell", { command })).decision === "deny";
    const harmless = [
      "rm -Recurse -Force dist,coverage",
      "$out = 'packages\\ui\\dist'; Remove-Item $out -Recurse",
      "Remove-Item .. -Recurse -WhatIf",
    ];
    const harmful = [
      "rm -r -fo dist,..",
      "if (Test-Path src) { rmdir src\\feature -Recurse }",
      "Remove-Item C:\\Users\\ann -Recurse",
    ];
    for (const command of [...harmless, ...harmful])
      assert.equal(await isAsked(command), harmful.includes(command), command);
  });

  it("is found in any block of PowerShell, and never in its quoted text", () => {
    const piece = fc.constantFrom(
      "if ($a) { ",
      "foreach ($a in $b) { ",
      "try { ",
      "echo 'ri x'; ",
      "$a = 1; ",
      'echo "{ ri x }"\n',
    );
    const property = fc.property(fc.array(piece, { maxLength: 5 }), (pieces) => {
      const script = `${pieces.join("")}ri a, b${" }".repeat(pieces.filter((text) => text.endsWith("{ ")).length)}`;
      const removals = commandsIn(fromPowerShell(script), { cwd: "/", variables: {} }).filter(
        ({ program }) => program === "ri",
      );
      assert.deepEqual(
        removals.map(({ args }) => args),
        [["a", "b"]],
      );
    });
    fc.assert(property, { seed: 5 });
  });

  it("is refused if git cannot say what it would cost, while other commands never start git", async () => {
    const bin = scratch();
    const judge = project.judge({}, { env: { HOME: project.home, PATH: bin } });
    assert.match(
      (await judge.bash("rm -r docs")).reason,
      /could not finish, which counts as a refusal: git status failed/,
    );
    const ordinary = [
      "npm test >out.txt",
      "git add -A && git commit -m x",
      "git switch develop",
      "cp a b; mv b c",
      "git branch -a",
    ];
    assert.deepEqual(await judge.refused(ordinary), []);
  });

  it("may copy a template to a protected file only where there is none", async () => {
    const folder = aRepo({ ".env.example": "A=", "api/.env": "A=1", "api/.env.example": "A=" }).path;
    const commands = [
      "cp .env.example .env",
      "cd api; cp -n .env.example .env",
      "cd api; cp .env.example .env",
      "cp api/.env .env",
      "cp .env.example .env; echo A >.env",
    ];
    assert.deepEqual(await aJudge(folder).refused(commands), commands.slice(2));
  });
});

describe("a user's pattern that backtracks without end", () => {
  const long = `${"a".repeat(200)}!`;
  const stars = `${"*a".repeat(12)}*b`;
  const hook = (fields: object, matcher?: string) => ({
    agentHooks: hooksOn("PreToolUse", [{ command: "true", ...fields }], matcher),
  });
  const places: [place: string, pattern: string, settings: object, tool: string, input: Record<string, string>][] = [
    ["destructivePatterns", "(a+)+$", { guards: { destructivePatterns: ["b", "(a+)+$"] } }, "Bash", { command: long }],
    ["a matcher", "(a+)+$", hook({}, "(a+)+$"), long, {}],
    ["an if", stars, hook({ if: `Bash(${stars})` }), "Bash", { command: long }],
    ["an allow rule for commands", stars, { agent: { allow: [`Bash(${stars})`] } }, "Bash", { command: long }],
    ["an allow rule for files", stars, { agent: { allow: [`Edit(${stars})`] } }, "Write", { file_path: long }],
    ["protectedFiles", stars, { guards: { protectedFiles: [stars] } }, "Write", { file_path: long }],
    ["protectedBranches", stars, { guards: { protectedBranches: [stars] } }, "Bash", { command: `git push o ${long}` }],
  ];
  for (const [place, pattern, settings, tool, input] of places) {
    it(`is stopped and named in ${place}, and the call is refused`, async () => {
      const { decision, reason } = await aJudge(scratch(), settings).tool(tool, input);
      assert.equal(decision, "deny");
      assert.ok(reason.includes(`the pattern \`${pattern}\` timed out`), reason);
    });
  }

  it("is named after a call, where the other hooks still run", async () => {
    const groups = [hooksOn("PostToolUse", ["true"], "(a+)+$"), hooksOn("PostToolUse", ["echo Seen >&2; exit 2"])];
    const agentHooks = { PostToolUse: groups.flatMap(({ PostToolUse }) => PostToolUse) };
    const { systemMessage, reason } = await aJudge(scratch(), { agentHooks }).on("PostToolUse", { tool_name: long });
    assert.match(systemMessage, /was not run: the pattern `\(a\+\)\+\$` timed out/);
    assert.match(reason, /Seen/);
  });
});
