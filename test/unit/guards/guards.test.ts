import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { protectedAmong } from "../../../src/guards/patterns";
import { commandsIn } from "../../../src/guards/shell/commands";
import { aRepo, scratch } from "../../support";
import { aJudge } from "../../support/judge";

const lines = (text: string) => text.trim().split(/\s*\n\s*/);

describe("the guards", () => {
  const repo = aRepo({ ".env": "A=1", "yarn.lock": "", "src/a.ts": "", "config/.keep": "" });
  const [own, other] = ["own", "other"].map((name) => `${repo.path}.worktrees/${name}`);
  before(() => {
    for (const path of [own, other]) repo.git("worktree", "add", path);
    symlinkSync(".env", join(own, "alias"));
    symlinkSync(".env.production", join(own, "dangling"));
    symlinkSync(join(repo.path, "src"), join(own, "out"));
    symlinkSync("loop", join(own, "loop"));
  });

  describe("Protected files", () => {
    it("refuses an edit under any name of the file", async () => {
      const { write, on } = aJudge(own);
      for (const path of [
        ".env",
        ".ENV",
        "src/../.env.local",
        `${own}/web/package-lock.json`,
        "alias",
        "dangling",
        ".git",
      ]) {
        assert.match((await write(path)).reason, /is protected \(jidoka.guards.protectedFiles\)/, path);
      }
      assert.equal((await aJudge(repo.path).write(".git/hooks/pre-commit")).decision, "deny");
      assert.equal((await on("PreToolUse", { tool_name: "Edit", file_paths: ["a.ts", ".env"] })).decision, "deny");
      for (const path of [".env.example", "env.ts", ".envrc", ".gitignore", ".github/ci.yml", "package.json", "loop"]) {
        assert.equal((await write(path)).decision, undefined, path);
      }
    });

    it("refuses plain shell writes", async () => {
      const commands = lines(`
        echo A=2 >.env
        echo A=2 2>&1 >> "./.e"nv
        date &>.env
        { date; } > .env
        date | sudo -u root tee -a .env
        cp .env.example .env
        cp /tmp/.env config/
        cp -t config /tmp/.env
        mv .env old
        sed -i.bak -e s/a/b/ yarn.lock
        sed -i '' s/a/b/ .env
        perl -pi -e s/a/b/ .env
        rm *.lock
        touch .{a,env}
        truncate -s 0 alias
        dd if=a of=.env
        curl -sSo .env example.test
        git rm yarn.lock
        cd src && echo >../.env
        F=.env; echo >"$F"
        for f in a .env; do : >$f; done
        echo "$(date >.env)"
        bash -lc 'echo >.env'
        cp src/a.ts alias
        chmod -w .env
        FILES="a .env"; rm $FILES
        echo >\${UNSET:-.env}
        cd "$(git rev-parse --show-toplevel)/src" && echo >../.env
        if true; then ln -sf x .env; fi`);
      assert.deepEqual(await aJudge(own).passed([...commands, "cat >.env <<EOF\nA=2\nEOF"]), []);
    });

    it("lets reads and mere mentions pass", async () => {
      const commands = lines(`
        cat .env
        cp .env /tmp/copy
        sed -n p .env
        sed -i s/.env/x/ src/a.ts
        echo .env >>.gitignore
        echo 'date >.env'
        git rm --cached .env
        git add yarn.lock && git commit -m "Write > .env"
        npm install 2>&1 >/dev/null
        rm alias; git rm alias; mv alias other; ln -sf a alias
        perl script.pl -input .env
        cp .env /tmp/ && cd $(mktemp -d) && touch .env
        rm *.log *env`);
      const judge = aJudge(own, { guards: { protectedFiles: [".env"] } });
      assert.deepEqual(await judge.refused([...commands, "cat >notes <<'EOF'\n$(date >.env)\nEOF"]), []);
    });

    it("refuses reads of the files that are listed for that", async () => {
      const judge = aJudge(own, { guards: { unreadableFiles: [".env"] } });
      assert.match((await judge.tool("Read", { file_path: "alias" })).reason, /may not be read/);
      assert.deepEqual(await judge.passed(["cat .env", "grep A <.env", "source ./.env", "cat .e*"]), []);
      assert.deepEqual(await judge.refused(["ls -l .env", "git check-ignore .env", "cat yarn.lock", "echo .env"]), []);
    });

    it("reads its patterns like a .gitignore", () => {
      const paths = ["a/.env", "secrets/a/b", "a/secrets/b", "a/dist/b", "dist/b", "secrets/README.md", "a\\.env"];
      const found = protectedAmong(paths, [".env", "secrets/", "/dist", "!README.md", "!", "/"]);
      assert.deepEqual(found, ["a/.env", "secrets/a/b", "a/secrets/b", "dist/b", "a\\.env"]);
    });
  });

  describe("Destructive commands", () => {
    it("asks about each, however it is written", async () => {
      const destructivePatterns = ["terraform destroy", "./deploy.sh", "DELETE FROM"];
      const judge = aJudge(own, { guards: { destructivePatterns } });
      const commands = lines(`
        rm -rf ~/notes
        rm -fr ~/notes
        /bin/rm ~/notes -R --force
        \\rm -r -f ~/notes
        npm test && rm -rf ~/notes
        (cd src; sudo env A=1 rm -rf ~/notes)
        echo \`rm -rf ~/notes\`
        cat list | xargs -n 1 rm -rf
        find ~ -name x -exec rm -rf {} +
        timeout 5 sh -c "eval 'rm -rf ~/notes'"
        echo 'rm -rf ~/notes' | bash
        git -c a=b branch -D other
        git clean -xfd
        git push -f origin own
        git push --force-with-lease=own
        git push origin +own
        kubectl --context prod delete namespace web
        kubectl delete ns/web
        psql -c 'drop  table users'
        echo "DROP TABLE users;" | docker exec -i db psql
        ssh db 'psql -c "DROP TABLE users"'
        psql -c "BEGIN; DELETE FROM users"
        ./deploy.sh production
        trap 'rm -rf ~/notes' EXIT
        find ~ -exec echo {} \\; -exec rm -rf {} +
        git submodule foreach --recursive git stash clear
        docker system prune -af
        cd infra && terraform destroy -auto-approve`);
      commands.push("sqlite3 db <<SQL\nDROP TABLE a;\nSQL", "rm -rf ~/notes\nif");
      assert.deepEqual(await judge.passed(commands), []);
      assert.equal(judge.asked.length, commands.length);
    });

    it("lets harmless neighbours pass", async () => {
      const commands = lines(`
        rm -f build.log
        rm -- -rf
        git commit -m "Stop using rm -rf and git reset --hard"
        git commit -m 'DROP TABLE users' # rm -rf
        grep -rn "DROP TABLE" src | less
        echo terraform destroy
        git reset --soft HEAD~1
        git clean -nf
        git push -u origin own
        kubectl delete pod ns
        kubectl get namespace
        docker system df
        command -v rm -rf`);
      commands.push(`git commit -m "$(cat <<'EOF'\nDon't\nrm -rf build\nEOF\n)"`);
      assert.deepEqual(
        await aJudge(own, { guards: { destructivePatterns: ["terraform destroy"] } }).refused(commands),
        [],
      );
    });

    it("runs on Allow, and takes no answer for Deny", async () => {
      const judge = aJudge(own, { guards: { answerTimeout: 0.01 } });
      judge.answer = { allow: true };
      assert.equal((await judge.bash("rm -rf ~/notes")).decision, "allow");
      assert.match((await judge.bash("rm -rf .git")).reason, /is protected/);
      judge.answer = undefined;
      assert.match((await judge.bash("rm -rf ~/notes")).reason, /Nobody allowed it within 0.01 s/);
    });

    it("refuses when a guard runs out of time or cannot cope", async () => {
      const { bash } = aJudge(own, { guards: { destructivePatterns: ["(a+)+$"] } });
      assert.match((await bash(`${"a".repeat(60)}!`)).reason, /"Destructive commands" could not finish.*timed out/);
      assert.match((await bash("a;".repeat(20_000))).reason, /could not finish.*too long to check/);
    });
  });

  describe("Branch protection", () => {
    const settings = { guards: { protectedBranches: ["main", "release/*"], destructiveCommands: "off" } };

    it("refuses a push to or from a protected branch", async () => {
      const commands = lines(`
        git push origin main
        git push origin HEAD:refs/heads/main
        git push -o ci.skip origin own:release/1
        git push origin main:copy
        git push origin --delete main
        git push origin :main
        git push --all
        git switch main && git push
        git checkout main && git checkout yarn.lock && git push
        git -C ${repo.path} push origin HEAD
        cd ${repo.path} && git push origin "$(git branch --show-current)"`);
      assert.deepEqual(await aJudge(own, settings).passed(commands), []);
      assert.match((await aJudge(repo.path, settings).bash("git push")).reason, /may not push to or from main/);
    });

    it("lets a task's own branch be pushed, unless that would go to a protected one", async () => {
      const judge = aJudge(other, settings);
      const commands = [
        "git push",
        "git push -u origin HEAD",
        "git push origin main-menu",
        "git push --tags",
        "git pull origin main",
        "git checkout main yarn.lock && git push",
        "git checkout -b fix main && git push",
        'cd "$(git rev-parse --show-toplevel)" && git push',
        'cd "$UNSET" && git push',
        "git clone . new && cd new && git push origin HEAD:fix",
      ];
      assert.deepEqual(await judge.refused(commands), []);
      repo.git("remote", "add", "origin", scratch());
      repo.git("update-ref", "refs/remotes/origin/main", "main");
      repo.git("branch", "--set-upstream-to=origin/main", "other");
      repo.git("config", "push.default", "upstream");
      assert.deepEqual(await judge.passed(["git push"]), []);
    });
  });

  describe("Stay in the worktree", () => {
    it("refuses changes in the checkout and in other tasks' worktrees", async () => {
      const judge = aJudge(join(own, "src"), {}, { checkout: repo.path });
      for (const path of [`${repo.path}/new/b.ts`, "../../other/a.ts", "../out/a.ts", "../out/../b.ts"]) {
        assert.match((await judge.write(path)).reason, /another checkout.*your own worktree/, path);
      }
      assert.deepEqual(
        await judge.passed([`cd ${repo.path} && touch a`, `git -C ${other} commit -am x`, "rm -r ../out/"]),
        [],
      );
      const harmless = [
        `cp ${repo.path}/src/a.ts .`,
        `git -C ${other} diff`,
        `pushd ${other}; git apply --check a; git clean -n; popd; touch a`,
        `rm ../out; ln -sfn ${other} ../out`,
        `(cd ${other}); touch ../a ${scratch()}/a`,
      ];
      assert.deepEqual(await judge.refused(harmless), []);
    });

    it("knows a worktree that lies inside the checkout", async () => {
      const inner = join(repo.path, "trees", "inner");
      mkdirSync(inner, { recursive: true });
      repo.git("worktree", "add", inner);
      assert.deepEqual(await aJudge(inner).refused(["touch a", "touch ../a"]), ["touch ../a"]);
      const subagents = join(repo.path, ".claude/worktrees/agent-a1");
      repo.git("worktree", "add", subagents);
      assert.deepEqual(await aJudge(own).refused([`touch ${subagents}/a`]), []);
    });
  });

  it("keeps a planning agent from writing, but for its plan", async () => {
    const judge = aJudge(own, {}, { mode: "plan" });
    assert.deepEqual(await judge.passed(["touch a", "git commit -am x"]), []);
    assert.deepEqual(await judge.refused(["git log >/dev/null", "git stash list", "touch .claude/plans/a.md"]), []);
    assert.deepEqual(await judge.refused(["f=$(mktemp); git diff >$f", "git diff | tee >(wc)"]), []);
    assert.equal((await judge.tool("mcp__jidoka__complete_task")).decision, "deny");
    assert.equal((await judge.tool("mcp__jidoka__get_task")).decision, undefined);
    const approved = { permission_mode: "acceptEdits", tool_name: "Write", tool_input: { file_path: "a" } };
    assert.equal((await judge.on("PreToolUse", approved)).decision, undefined);
  });

  it("lets a defined agent run what a permitted wrapper runs, and no more", async () => {
    const judge = aJudge(
      own,
      {},
      { definition: { name: "n", prompt: "", tools: ["Bash(npx tsc *)", "Bash(find *)"] } },
    );
    const commands = ["npx tsc -p .", "find . -name a", "tsc", "npx tsc $(id)", "find . -exec chmod 0 {} +"];
    assert.deepEqual(await judge.refused(commands), commands.slice(2));
  });

  it("holds a defined agent to its tools", async () => {
    const tools = ["Read", "Task", "Bash(git diff:*)", "Bash(./gradlew test)", "Write(docs/**)", "mcp__memory"];
    const judge = aJudge(
      own,
      {},
      { definition: { name: "n", prompt: "", tools, disallowedTools: ["mcp__memory__drop*"] } },
    );
    const commands = ["git diff", "cd src && git diff a && ./gradlew test", "git diff; git add .", "git difftool"];
    assert.deepEqual(await judge.refused(commands), commands.slice(2));
    assert.deepEqual(
      [(await judge.write("docs/a.md")).decision, (await judge.write("a.md")).decision],
      [undefined, "deny"],
    );
    for (const tool of ["Read", "Agent", "mcp__memory__get", "mcp__jidoka__complete_task"]) {
      assert.equal((await judge.tool(tool)).decision, undefined, tool);
    }
    for (const tool of ["Edit", "mcp__memory__drop_all", "mcp__memory2__get"]) {
      assert.equal((await judge.tool(tool)).decision, "deny", tool);
    }
  });

  it("can each be switched off", async () => {
    const guards = { protectedFiles: [], destructiveCommands: "off", protectedBranches: [], stayInWorktree: false };
    assert.deepEqual(await aJudge(own, { guards }).refused([`rm -rf .env ${other}; git push origin main`]), []);
  });

  it("read any text as a script, and never find a command in quoted text", () => {
    const scope = { cwd: own, variables: {} };
    const pieces = [
      ..."\"'`$(){}[]<>|&;\\*?,~ \n=#",
      "rm -rf x",
      "cd ",
      "for a in ",
      "do ",
      "done",
      "<<E\n",
      "sh -c ",
      "\0",
    ];
    const scripts = fc.array(fc.constantFrom(...pieces), { maxLength: 25 }).map((parts) => parts.join(""));
    const property = fc.property(scripts, (text) => {
      commandsIn(text, scope);
      const quoted = commandsIn(`git commit -m '${text.replaceAll("'", "'\\''")}'`, scope);
      assert.deepEqual(
        quoted.map(({ program, args }) => [program, ...args]),
        [["git", "commit", "-m", text]],
      );
    });
    fc.assert(property, { seed: 5, numRuns: 2000 });
  });
});
