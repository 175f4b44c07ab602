import assert from "node:assert/strict";
import { posix } from "node:path";
import fc from "fast-check";
import picomatch from "picomatch";
import { isPlainInstall, lacksDependencies, lockFileGlobs, lockFiles } from "../../../src/project/dependencies";

describe("the files whose change calls for set-up", () => {
  it("are the lock files, and the manifests that none covers", () => {
    const wanted = [
      "web/pnpm-lock.yaml",
      "api/package.json",
      "uv.lock",
      "requirements-dev.txt",
      "requirements/base.txt",
      "pom.xml",
    ];
    const others = [
      "web/package.json",
      "web/ui/package.json",
      "pyproject.toml",
      "notes.txt",
      "Makefile",
      "node_modules/a/yarn.lock",
    ];
    assert.deepEqual(lockFiles([...wanted, ...others]), wanted);
    for (const path of wanted) assert.ok(picomatch.isMatch(posix.basename(path), lockFileGlobs), path);
  });
});

describe("a plain install", () => {
  const plain = [
    "npm ci",
    "npm install --no-audit --omit dev",
    "CI=1 pnpm install --frozen-lockfile --filter web...",
    "yarn",
    "#!/usr/bin/env -S bash -e\n# packages\nbun install",
    "(cd web && npm ci)\ncd api && uv sync --extra test",
    "cd web && npm ci && cd .. && npm ci",
    "python3 -m venv .venv && source .venv/bin/activate && pip install -e '.[dev]'",
    ".venv/bin/python -m pip install -r requirements.txt",
  ];
  const others = [
    "",
    "npm run build",
    "yarn build",
    "npm install left-pad",
    "npm install -g",
    "npm ci --prefix=../other",
    "npm_config_global=true npm install",
    "(cd ../other && npm ci)",
    "(cd /srv && npm ci)",
    "(cd && npm ci)",
    '(cd "$ROOT" && npm ci)',
    '(cd "$(git rev-parse --show-toplevel)"/../other && npm ci)',
    "npm ci --cache=$(mktemp -d)",
    "npm ci > log",
    "npm ci | tee log",
    "pip install -r requirements.txt",
    "python3 -m venv ~/env",
    ".venv/bin/pip install --user a",
    "uv pip install --system a",
    "poetry install",
    "cp $ROOT/.env .",
    "npm ci 'open",
  ];

  it("only installs packages into the worktree", () => {
    for (const script of plain) assert.ok(isPlainInstall(script), script);
    for (const script of others) assert.ok(!isPlainInstall(script), script);
  });

  it("is spoiled by any other command, wherever it stands", () => {
    const lines = fc.array(fc.constantFrom("npm ci", "(cd a && yarn)", "uv sync"));
    const other = fc.constantFrom(...others.filter(Boolean));
    fc.assert(
      fc.property(lines, other, lines, fc.constantFrom("\n", " && ", "; ", " || "), (before, line, after, joint) => {
        assert.ok(!isPlainInstall([...before, line, ...after].join(joint)));
      }),
      { seed: 11 },
    );
  });
});

describe("a failure for want of set-up", () => {
  it("is known by a missing program or package", () => {
    for (const output of [
      "> mocha\n\nsh: 1: mocha: not found\n",
      "packages/a test: sh: vitest: command not found\r\n",
      "/tmp/x/hook: line 1: pytest: command not found",
      "/tmp/x/hook: line 1: .venv/bin/python: No such file or directory",
      "\x1b[31mError: Cannot find module\x1b[0m '@scope/name'",
      "Cannot find package 'chai' imported from /a/b.js",
      "ModuleNotFoundError: No module named 'flask'",
      "/usr/bin/python3: No module named pytest",
      "Could not find rake-13.0.6 in locally installed gems",
      "WARN  Local package.json exists, but node_modules missing, did you mean to install?",
      "Usage Error: Couldn't find the node_modules state file - running an install might help",
    ]) {
      assert.ok(lacksDependencies(output, 1), output);
      assert.ok(!lacksDependencies(output, 0), output);
    }
  });

  it("is not a fault in the project's own code", () => {
    for (const output of [
      "Error: Cannot find module './router'",
      "Error: Cannot find module '/app/lib/router.js'",
      "Cannot find module '@/components/Button'",
      "ModuleNotFoundError: No module named 'shop.cart'",
      "AssertionError: expected user: not found",
      "sh: 1: ./scripts/test.sh: not found",
    ]) {
      assert.ok(!lacksDependencies(output, 1), output);
    }
  });
});
