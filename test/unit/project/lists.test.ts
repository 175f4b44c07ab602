import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { quote } from "../../../src/project/shell";
import { inOneShell, inSeparateShells, inShellsAsMeant } from "../../../src/project/tools/lists";
import { scratch } from "../../support/scratch";

const entries = fc.array(
  fc.constantFrom(
    'echo "${PWD##*/} $A"',
    "cd a",
    "cd a && echo in",
    "export A=1",
    "A=2",
    "false",
    "false; echo after",
    "false && echo never",
    "false || echo instead",
    "! true",
    "true && { false; echo group; }",
    "if true; then false; echo branch; fi",
    "if true; then false && true; fi",
    "if true; then cd a; fi",
    "(false; echo inner)",
    "false | cat",
    "# a note",
    "",
    "true && echo noted # a note",
    "cat <<'END'\n$A )\nEND",
    "true && cat <<END\ntext\nEND",
    "true &",
    "true && true &",
    "echo ends;",
    ". ./lenient.sh",
    "exit 3",
  ),
  { maxLength: 5 },
);

describe("a tool's list of commands as one script", () => {
  const cwd = scratch({ "a/a/file": "", "lenient.sh": "false\nA=3\n" });
  function run(script: string) {
    const { status, stdout } = spawnSync("bash", ["-c", script], { cwd, encoding: "utf8" });
    return { status, stdout };
  }
  function actsLike(join: (list: string[]) => string, runner: string): void {
    const property = fc.property(entries, (list) => {
      const oneByOne = list.map((entry) => `${runner} ${quote(entry)} || exit`).join("\n");
      assert.deepEqual(run(`set -e; ${join(list)}\n`), run(oneByOne));
    });
    fc.assert(property, { seed: 11, numRuns: 100 });
  }

  it("acts like a shell for each entry", () => actsLike(inSeparateShells, "bash -c"));
  it("acts like one shell that is given each entry in turn", () => actsLike(inOneShell, "eval"));

  it("keeps a simple list simple", () => {
    const list = ["# Install", "npm ci", "", 'if [ -f "$ROOT/.env" ]; then cp "$ROOT/.env" .; fi', "a && b"];
    for (const join of [inSeparateShells, inOneShell, inShellsAsMeant]) assert.equal(join(list), list.join("\n"));
  });

  it("stops at an entry with an open quote, which swallows no other", () => {
    assert.deepEqual(run(`set -e; ${inOneShell(["echo one", "echo 'two", "echo three'"])}`), {
      status: 2,
      stdout: "one\n",
    });
  });

  it("carries a change of folder over only in a list that relies on it", () => {
    assert.equal(inShellsAsMeant(["cd a && x", "cd b && y", "z"]), "(cd a && x)\n(cd b && y)\nz");
    assert.equal(inShellsAsMeant(["cd a", "x"]), "cd a\nx");
    assert.equal(inShellsAsMeant(["cd a && x", "cd ../b && y"]), "cd a && x || exit\ncd ../b && y");
  });
});
