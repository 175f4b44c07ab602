import assert from "node:assert/strict";
import fc from "fast-check";
import { readArguments } from "../../../src/guards/shell/arguments";
import { commandsIn } from "../../../src/guards/shell/commands";
import { printedByFind } from "../../../src/guards/shell/find";
import { aRepo, scratch, writeFiles } from "../../support";
import { aJudge } from "../../support/judge";

const lines = (text: string) => text.trim().split(/\s*\n\s*/);

describe("a shell command", () => {
  const repo = aRepo({ ".env": "A=1", "yarn.lock": "a", "src/a.ts": "a", "src/a.log": "", "web/.env.local": "B=1" });
  const own = `${repo.path}.worktrees/own`;
  before(() => repo.git("worktree", "add", own));
  const judge = (guards = {}) => aJudge(own, { guards: { destructiveCommands: "off", ...guards } });

  it("may not change a protected file that find comes upon", async () => {
    const commands = lines(`
      find .env -delete
      find -name .env -delete
      find . -name '*.lock' -delete
      find web -type f -mtime +7 -delete
      find -L . -maxdepth 1 -iname 'YARN.*' -exec rm {} \\;
      find . \\( -name '*.log' -o -name '.env*' \\) -exec sed -i s/a/b/ {} +
      find . -path ./src -prune -o -path '*b/.env*' -execdir mv {} old \\;
      find web ! -name '*.ts' -type f -exec sh -c 'echo > {}' \\;
      find src -name a.ts -exec cp {} .env \\;
      find . -name '*.lock' -print0 | xargs -0 rm
      find . -name '*.lock' | xargs -I % mv % %.old
      ls *.lock | xargs rm
      echo .env | xargs touch
      xargs rm <<< .env`);
    assert.deepEqual(await judge().passed(commands), []);
  });

  it("may change what else find comes upon", async () => {
    const commands = lines(`
      find . -name '*.log' -delete
      find . -type d -empty -delete
      find src -type f -mtime +7 -delete
      find . -maxdepth 1 -name .env.local -delete
      find . -mindepth 2 -name .env -delete
      find . -name web -prune -o -name .env.local -exec rm {} +
      find . -type f -not -name '.*' ! -name '*.lock' -exec sed -i s/a/b/ {} +
      find . -name .env -print -o -name '*.log' -delete
      find . -name .env -exec cat {} +
      find . -name -delete
      find . -name .env | xargs grep A
      find .env -name '*.log' -delete`);
    assert.deepEqual(await judge().refused(commands), []);
  });

  it("may not read an unreadable file through find", async () => {
    const commands = ["find . -name .env -exec cat {} +", "find . -type f | xargs grep A", "find . -name .env"];
    assert.deepEqual(await judge({ unreadableFiles: [".env"] }).refused(commands), commands.slice(0, 2));
  });

  it("may not edit a protected file in place", async () => {
    const commands = lines(`
      awk -i inplace '{ print }' .env
      gawk -v a=1 --include=inplace -f edit.awk n=2 src/a.ts yarn.lock
      gsed -i s/a/b/ .env
      ruby -pi -e 'sub(/a/, "b")' .env
      yq -i '.a = 1' pnpm-lock.yaml
      sort .env | sponge .env
      patch -p1 .env <fix.diff
      chown ann: .env
      dos2unix .env
      gzip yarn.lock
      tar xzf backup.tgz .env
      npx rimraf yarn.lock
      flock /tmp/lock -c 'echo >.env'
      env -S 'rm -f' .env`);
    assert.deepEqual(await judge().passed(commands), []);
  });

  it("may read a protected file with the same programs", async () => {
    const commands = lines(`
      awk -F = '{ print $1 }' .env
      awk -i inplace .env src/a.ts
      awk -i library '{ print }' .env
      ruby -ne print .env
      yq .a pnpm-lock.yaml
      patch --dry-run .env <fix.diff
      gzip -c yarn.lock
      tar czf backup.tgz .env
      tar -tf backup.tgz .env`);
    assert.deepEqual(await judge().refused(commands), []);
  });

  it("is followed into the folder that a wrapper or an option names", async () => {
    const commands = lines(`
      env -C ${repo.path} touch a
      env --chdir=${repo.path} A=1 git commit -am x
      env -C ${repo.path} sh -c 'echo >a'
      sudo -D ${repo.path} rm a
      env -C ${repo.path} git push
      find ${repo.path} -name '*.tmp' -delete
      find ${repo.path}/src -name a.ts -execdir touch b \\;
      tar -xf a.tar -C ${repo.path}
      unzip a.zip -d ${repo.path}
      patch -d ${repo.path} -p1 <fix.diff`);
    assert.deepEqual(await judge().passed(commands), []);
    const harmless = lines(`
      env -C ${repo.path} git diff >changes.diff
      env -C ${repo.path} ls; touch a
      sudo -C 3 touch a
      find ${repo.path}/src -name '*.ts' -exec cp {} src \\;
      unzip -l a.zip -d ${repo.path}`);
    assert.deepEqual(await judge().refused(harmless), []);
  });

  it("is destructive where it empties a tree without rm -rf", async () => {
    writeFiles(own, { "draft/a.ts": "a" });
    const asking = aJudge(own);
    const commands = lines(`
      find draft -delete
      find . -name '*.ts' -exec rm {} \\;
      find draft -type f -print0 | xargs -0 sudo rm -f
      npx rimraf draft
      rsync -a --delete src/ draft/`);
    assert.deepEqual(await asking.passed(commands), []);
    assert.equal(asking.asked.length, commands.length);
    const harmless = ["find src -exec wc {} + && rm a", "echo a | xargs rm", "rsync -an --delete src/ draft/"];
    assert.deepEqual(await asking.refused(harmless), []);
  });

  it("gives find's wildcards their meaning, in any pattern", () => {
    const names = ["a", "ab", "a.b", "b+a", "aab1", "1(a)"];
    const folder = scratch(Object.fromEntries(names.map((name) => [name, ""])));
    const fits = ([sign, ...pattern]: string[], name: string): boolean => {
      if (sign === undefined) return name === "";
      if (sign === "*") return fits(pattern, name) || (name !== "" && fits([sign, ...pattern], name.slice(1)));
      return name !== "" && (sign === "?" || sign === name[0]) && fits(pattern, name.slice(1));
    };
    const property = fc.property(fc.array(fc.constantFrom(..."aab1.+(?***"), { maxLength: 5 }), (pattern) => {
      const [, ...found] = printedByFind(["-type", "f", "-name", pattern.join("")], folder);
      const expected = names.filter((name) => fits(pattern, name)).map((name) => `./${name}`);
      assert.deepEqual(found.sort(), expected.sort());
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });

  it("shows the command in a find, after any tests", () => {
    const scope = { cwd: scratch({ a: "" }), variables: {} };
    const tests = [
      "-name '['",
      "-path '\\'",
      "-type d",
      "-size +1",
      "-o",
      "!",
      "'('",
      "'(' -empty ')'",
      "-prune",
      "-x",
    ];
    const property = fc.property(fc.array(fc.constantFrom(...tests)), (words) => {
      const commands = commandsIn(`find . ${words.join(" ")} -exec touch {} +`, scope);
      assert.ok(commands.some(({ program }) => program === "touch"));
    });
    fc.assert(property, { seed: 5 });
  });

  it("has the same options and operands however they are spelt", () => {
    const word = fc.stringMatching(/^[a-z][a-z= -]{0,5}$/);
    const spellings = [
      (value: string) => ["-r", "-o", value],
      (value: string) => [`-ro${value}`],
      (value: string) => ["--output", value, "-r"],
      (value: string) => ["-r", `--output=${value}`],
    ];
    const property = fc.property(
      fc.constantFrom(...spellings),
      word,
      word,
      fc.array(fc.string()),
      (spell, a, b, last) => {
        const { operands, has, values } = readArguments([a, ...spell(b), "--", ...last], "-o --output");
        assert.deepEqual([operands, has("-r"), has("-f"), values("-o", "--output")], [[a, ...last], true, false, [b]]);
      },
    );
    fc.assert(property, { seed: 5 });
  });
});
