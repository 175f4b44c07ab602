import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { readTrace } from "../../../src/guards/trace";
import { malformedRules, parseRule } from "../../../src/model/allow";
import { aRepo, until } from "../../support";
import { aJudge } from "../../support/judge";

describe("jidoka.agent.allow", () => {
  const repo = aRepo({ "api/a.txt": "a", "README.md": "Hello" });
  const worktree = join(repo.path, ".jidoka/worktrees/w1");
  const allow = ["Bash(npm test *)", "Bash(git add:*)", "Bash(git commit *)", "Bash(make)", "Bash(find *)"];
  const judged = (rules = allow, spec = {}) =>
    aJudge(worktree, { agent: { allow: rules } }, { checkout: repo.path, ...spec });
  const isAllowed = async (verdict) => (await verdict).decision === "allow";

  before(() => {
    repo.git("worktree", "add", "-b", "w1", worktree);
    symlinkSync(repo.path, join(worktree, "out"));
    mkdirSync(join(worktree, "docs"));
  });

  async function allowedOf(commands: string[], rig = judged()) {
    const verdicts = await Promise.all(commands.map((command) => isAllowed(rig.bash(command))));
    return commands.filter((_, index) => verdicts[index]);
  }

  function request(tool_name: string, tool_input, rig = judged()) {
    const event = { hook_event_name: "PermissionRequest", cwd: worktree, tool_name, tool_input } as const;
    return rig.judge.allowance(event, new AbortController().signal);
  }

  it("allows a command whose every part has a rule, or only reads in the worktree", async () => {
    const commands = [
      "npm test",
      "npm  test -- --grep 'a; b'",
      "'npm' \"test\"",
      "make",
      "npm test 2>&1 | tail -20",
      'npm test >/dev/null 2>&1; echo "exit: $?"',
      "npm test | grep -E '/api/|fail$' | sort | uniq -c | sed -n 1,20p",
      "CI=1 NODE_ENV=test timeout 60 npm test",
      "env CI=true npm test &",
      "time npm test || true",
      "npm test < README.md",
      `cd ${worktree} && npm test`,
      'cd "$(git rev-parse --show-toplevel)" && npm test',
      "cd api && npm test && cd .. && git add -A",
      "cd api; npm test; cd ..; (cd docs && make); git add .",
      "git -C api commit -m x && git --no-pager log --oneline -3 && git status --short",
      "git commit -C HEAD",
      `git add -A && git commit -m "$(cat <<'EOF'\nDon't run \`rm -rf /\` (or $(this))\n\n1) "Quoted"\nEOF\n)"`,
      "git commit -F - <<'EOF'\n$(touch x)\nEOF",
      "for name in a b; do npm test -- $name; done",
      "find . -name '*.ts'",
    ];
    assert.deepEqual(await allowedOf(commands), commands);
  });

  it("leaves to the CLI a command with any part that has no rule", async () => {
    const commands = [
      ...["&&", "||", ";", "|", "&", "\n"].map((joint) => `npm test ${joint} touch x`),
      ...["$(touch x)", "`touch x`", '"$(touch x)"', "<(touch x)", "${a:-$(touch x)}", "$((PATH=1))"].map(
        (word) => `npm test ${word}`,
      ),
      ...["> x", ">> x", "&> x", ">& x", "2> x", "<> x", "| tee x", "> $OUT", "< /etc/passwd"].map(
        (end) => `npm test ${end}`,
      ),
      ...["sort -o x", "sort --out=x", "uniq - x", "sed -n 1p -i README.md", "sed 'w x'", "sh", "xargs touch"].map(
        (glue) => `npm test | ${glue}`,
      ),
      ...["cat /etc/passwd", "cat out/README.md", "cat ../*/../../../README.md", "cat $FILE", "echo $SECRET"].map(
        (glue) => `npm test; ${glue}`,
      ),
      ...["git diff --output=x", "git branch new", "printf -v PATH x", "grep -f/etc/passwd"].map(
        (glue) => `npm test; ${glue}`,
      ),
      ...[
        "PATH=.",
        "NODE_OPTIONS=-r./x",
        "CI=$(touch x)",
        "env PATH=.",
        "sudo",
        "xargs",
        "PATH=.;",
        "export PATH=.;",
      ].map((start) => `${start} npm test`),
      "npm testing",
      "npm 'test x'",
      "./npm test",
      "make install",
      "bash -c 'npm test'",
      "(npm test; touch x)",
      "{ npm test; } > x",
      "npm() { make; }; npm test",
      "for PATH in .; do npm test; done",
      "git commit -F - <<EOF\n$(touch x)\nEOF",
      'git commit -m "$(cat <<EOF\n`touch x`\nEOF\n)"',
      "git -c core.hooksPath=x commit",
      "find . -exec touch {} +",
      "npm test 'unclosed",
      "ls",
    ];
    assert.deepEqual(await allowedOf(commands), []);
  });

  it("holds only in the card's own worktree", async () => {
    const rig = aJudge(worktree, {
      agent: { allow: ["Bash(git *)", "Bash(cd *)"] },
      guards: { stayInWorktree: false },
    });
    const ways = [
      `cd ${repo.path} &&`,
      "cd ..;",
      "cd out &&",
      "cd;",
      "cd -;",
      "cd $DIR;",
      "cd ~;",
      "pushd /;",
      "builtin cd /;",
    ];
    const commands = [
      ...ways.map((way) => `${way} git commit`),
      ...["cd gone;", "false && cd api;", "(cd api);", "cd api &", "true || cd api &&"].map(
        (way) => `${way} cd .. && git commit`,
      ),
      "for a in 1 2; do git commit; cd ..; done",
      ...[
        `-C ${repo.path}`,
        "-C out",
        "-C api -C ../..",
        "-C $DIR",
        "-c a=b -C /",
        "--git-dir=../x",
        "--work-tree /",
      ].map((option) => `git ${option} commit`),
      "GIT_DIR=../x git commit",
    ];
    assert.deepEqual(await allowedOf([...commands, "git commit"], rig), ["git commit"]);
    const elsewhere = { cwd: repo.path, tool_name: "Bash", tool_input: { command: "git commit" } };
    assert.equal(await isAllowed(rig.on("PreToolUse", elsewhere)), false);

    const inCheckout = aJudge(repo.path, { agent: { allow }, guards: { stayInWorktree: false } });
    assert.deepEqual(await allowedOf([`cd ${worktree} && make`, "cd api && make"], inCheckout), ["cd api && make"]);
  });

  it("lets the guards win, and keeps plan mode read-only", async () => {
    const rig = judged(["Bash", "Edit"]);
    assert.match((await rig.write(".env")).reason, /protected/);
    assert.equal((await rig.bash("git stash clear")).decision, "deny");
    assert.equal(rig.asked.length, 1);
    assert.equal(await isAllowed(rig.bash("touch x > y")), true);

    const planning = judged(["Bash", "Edit", "WebSearch", "mcp__db"], { mode: "plan" });
    const calls = [
      planning.bash("npm test"),
      planning.write("/tmp/x"),
      planning.tool("mcp__db__drop"),
      planning.tool("WebSearch"),
    ];
    assert.deepEqual(await Promise.all(calls.map(isAllowed)), [false, false, false, true]);
    assert.equal(request("Bash", { command: "npm run x" }, planning).offer(), undefined);
  });

  it("reads the rules for files, hosts and MCP tools as Claude Code does", async () => {
    const rig = judged([
      "Edit(docs/**)",
      "Edit(*.log)",
      "Read(//etc/hosts)",
      "WebFetch(domain:example.com)",
      "mcp__db",
      "mcp__gh__get_*",
      ...allow,
    ]);
    const fetch = (url) => rig.tool("WebFetch", { url, prompt: "example.com" });
    const yes = [rig.write("docs/a/b.md"), rig.bash("make > api/a.log"), rig.tool("Read", { file_path: "/etc/hosts" })];
    yes.push(fetch("https://EXAMPLE.com/a"), rig.tool("mcp__db__query"), rig.tool("mcp__gh__get_issue"));
    const no = [rig.write("docs/../a.md"), rig.write("/tmp/a.log"), rig.write("/docs/a"), rig.write("/etc/hosts")];
    no.push(
      fetch("https://example.com.test/"),
      fetch("https://example.com@a.test/"),
      rig.tool("mcp__dbx__query"),
      rig.tool("mcp__gh__merge"),
    );
    assert.deepEqual(await Promise.all([...yes, ...no].map(isAllowed)), [
      ...yes.map(() => true),
      ...no.map(() => false),
    ]);
  });

  it("allows a subagent or a skill by its name, and never a question for the person", () => {
    const rig = judged(["Agent(Explore)", "Skill(deploy)", "AskUserQuestion", "ExitPlanMode"]);
    const calls = [
      ["Agent", { subagent_type: "Explore" }],
      ["Skill", { skill: "deploy" }],
      ["Agent", { subagent_type: "Other", prompt: "Explore" }],
      ["AskUserQuestion", {}],
      ["ExitPlanMode", {}],
    ];
    assert.deepEqual(
      calls.map(([tool, input]) => request(tool, input, rig).grant()),
      [true, true, false, false, false],
    );
  });

  it("offers a narrow rule for each part that has none", () => {
    const offers = {
      "npm run build -- --watch 2>&1 | tail -5": ["Bash(npm run build *)"],
      "npm test && CI=1 npx tsc --noEmit && uv run pytest -k a": ["Bash(npx tsc *)", "Bash(uv run pytest *)"],
      "FOO=1 npm test": ["Bash(FOO=1 npm test *)"],
      "rm build/*.o": ["Bash(rm build/\\*.o)"],
      "bash x.sh && node y.js": ["Bash(bash x.sh)", "Bash(node y.js)"],
      "git push origin w1 && npm install left-pad": ["Bash(git push origin w1)", "Bash(npm install left-pad)"],
      "npm test > api/[a].log": ["Edit(/api/\\[a\\].log)"],
      "git status": ["Bash(git status *)"],
      "cd /tmp && make": ["Bash(cd /tmp && make)"],
      "node -e 'a\nb'": undefined,
      "curl -H 'Authorization: Bearer abcdefgh12345' localhost": undefined,
    };
    for (const [command, rules] of Object.entries(offers))
      assert.deepEqual(request("Bash", { command }).offer(), rules, command);
    assert.deepEqual(request("Write", { file_path: "api/b.txt" }).offer(), ["Edit(/api/b.txt)"]);
    assert.deepEqual(request("WebFetch", { url: "https://example.com/a" }).offer(), ["WebFetch(domain:example.com)"]);
    assert.deepEqual(request("mcp__db__query", {}).offer(), ["mcp__db__query"]);
    assert.equal(request("Bash", { command: "rm build/a ~ b.o" }, judged(["Bash(rm build/\\*.o)"])).grant(), false);
  });

  it("logs an allowed call as the rule's", async () => {
    await judged(allow, { task: { identifier: "W2", uuid: "logged" } }).bash("npm test");
    const { checks } = await until(async () => (await readTrace(repo.path, "logged"))[0]);
    assert.deepEqual(
      checks.map(({ name, source }) => [name, source]),
      [["Bash(npm test *)", "jidoka.agent.allow"]],
    );
  });

  it("names each malformed rule, and keeps the others in force", async () => {
    const bad = [
      "",
      "npm test",
      "Bash(npm test",
      "Bash()",
      "bash(ls)",
      "BASH",
      "*",
      "mcp__*",
      "Shell(ls)",
      "WebFetch(a.com)",
      "Bash(git:* main)",
    ];
    assert.deepEqual(
      malformedRules([...bad, ...allow]).map((problem) => problem.split(" allows nothing")[0]),
      bad.map((rule, index) => `jidoka.agent.allow[${index}]: "${rule}"`),
    );
    assert.deepEqual(await allowedOf(["npm test", "ls", "git pull main"], judged([...bad, "Bash(npm test)"])), [
      "npm test",
    ]);
  });

  describe("for any script", () => {
    const options = { seed: 11, numRuns: 300 };
    const pieces = fc.constantFrom(
      ...`npm test,make,rm a,cd api,cd ..,tail,a=1,*,\\,',",(,),$(,\`,;,&&,||,|,>,<<,#,{,},\n`.split(","),
    );
    const scripts = fc
      .array(fc.oneof(pieces, fc.string({ maxLength: 3 })), { maxLength: 8 })
      .map((all) => all.join(" "));

    it("offers only rules that can be read, and never a wildcard for the program's whole line", () =>
      fc.assert(
        fc.property(scripts, (command) => {
          for (const rule of request("Bash", { command }).offer() ?? []) {
            assert.deepEqual(
              [rule, "problem" in parseRule(rule), /\(\S* ?(?<!\\)\*\)$/.test(rule)],
              [rule, false, false],
            );
          }
        }),
        options,
      ));

    it("never allows a command with no rule, however deep it is nested", () => {
      const nests = [
        "npm test && @",
        "@ | tail",
        "( @ )",
        "{ @; }",
        'git commit -m "$( @ )"',
        "npm test <( @ )",
        "if make; then @; fi",
        "CI=$( @ ) make",
      ];
      return fc.assert(
        fc.property(fc.array(fc.constantFrom(...nests), { maxLength: 5 }), (layers) => {
          const around = (core) => layers.reduce((inner, nest) => nest.replace("@", () => inner), core);
          assert.equal(request("Bash", { command: around("touch x") }).grant(), false);
          if (!layers.includes("CI=$( @ ) make"))
            assert.equal(request("Bash", { command: around("make") }).grant(), true);
        }),
        options,
      );
    });
  });
});
