import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isPlainInstall } from "../../../src/project/dependencies";
import { detectProject } from "../../../src/project/detect";
import { aRepo, repoAt } from "../../support/repo";
import { type Files, scratch } from "../../support/scratch";
import { detect, ignored, json, settingsOf } from "./support";

const manifest = (scripts: object, rest: object = {}) => json({ name: "sample", version: "1.0.0", scripts, ...rest });
const app = { "package.json": manifest({ test: "mocha", lint: "eslint .", dev: "node app.js" }) };
const pyproject = '[project]\nname = "shop"\ndependencies = ["pytest", "ruff"]\n';
const unittest = "import unittest\nclass Sample(unittest.TestCase):\n    def test_it(self): pass\n";
const python = ".venv/bin/python";

async function scriptsOf(files: Files, subfolder = "") {
  const folder = join(aRepo({ ".gitignore": ignored, ...files }).path, subfolder);
  const { setup, test, lint, run, problems } = await detectProject(folder, settingsOf());
  assert.deepEqual(problems, []);
  return [setup, test, lint, run];
}

describe("detecting a project from its manifests", () => {
  const cases: Record<string, [Files, ...(string | undefined)[]]> = {
    npm: [{ ...app, "package-lock.json": "{}" }, "npm ci", "npm test", "npm run lint", "npm run dev"],
    "npm with no lock file": [app, "npm install --no-package-lock", "npm test", "npm run lint", "npm run dev"],
    pnpm: [
      { ...app, "pnpm-lock.yaml": "" },
      "pnpm install --frozen-lockfile",
      "pnpm test",
      "pnpm run lint",
      "pnpm run dev",
    ],
    "Yarn 1": [
      { ...app, "yarn.lock": "" },
      "yarn install --frozen-lockfile",
      "yarn test",
      "yarn run lint",
      "yarn run dev",
    ],
    "a later Yarn": [{ "package.json": "{}", "yarn.lock": "__metadata:\n" }, "yarn install --immutable"],
    Bun: [{ ...app, "bun.lockb": "" }, "bun install --frozen-lockfile", "bun run test", "bun run lint", "bun run dev"],
    "the package manager that is named, beside another's lock file": [
      { "package.json": json({ packageManager: "pnpm@9.0.0" }), "package-lock.json": "{}" },
      "pnpm install --no-lockfile",
    ],
    uv: [{ "pyproject.toml": pyproject, "uv.lock": "" }, "uv sync", "uv run pytest", "uv run ruff check ."],
    "uv, with the tests' packages in an extra": [
      { "pyproject.toml": '[project.optional-dependencies]\ntest = ["pytest"]\ndocs = []', "uv.lock": "" },
      "uv sync --extra test",
      "uv run pytest",
    ],
    "a uv workspace whose root only lists its members": [
      {
        "pyproject.toml": '[tool.uv.workspace]\nmembers = ["libs/*"]',
        "uv.lock": "",
        "libs/a/pyproject.toml": pyproject,
      },
      "uv sync --all-packages",
      "(cd libs/a && uv run pytest)",
      "(cd libs/a && uv run ruff check .)",
    ],
    Poetry: [
      { "pyproject.toml": pyproject, "poetry.lock": "", "shop/__init__.py": "" },
      "poetry install",
      "poetry run pytest",
      "poetry run ruff check .",
    ],
    "pip and Django": [
      {
        "requirements.txt": "Django",
        "requirements-dev.txt": "",
        "requirements-docs.txt": "",
        "manage.py": "import django",
        "shop/tests.py": "",
      },
      `python3 -m venv .venv\n${python} -m pip install -r requirements.txt -r requirements-dev.txt`,
      `${python} manage.py test`,
      undefined,
      `${python} manage.py runserver "$PORT"`,
    ],
    "pip and FastAPI, with tests that need a pytest that is not listed": [
      { "requirements.txt": "fastapi", "app/main.py": "api = FastAPI()", "tests/test_api.py": "def test_it(): pass" },
      `python3 -m venv .venv\n${python} -m pip install -r requirements.txt pytest`,
      `${python} -m pytest`,
      undefined,
      `${python} -m uvicorn app.main:api --port "$PORT"`,
    ],
    Cargo: [
      { "Cargo.toml": "[package]", "Cargo.lock": "", "src/main.rs": "" },
      "cargo fetch --locked",
      "cargo test",
      "cargo clippy",
      "cargo run",
    ],
    Go: [
      { "go.mod": "", "cmd/shop/main.go": "" },
      "go mod download",
      "go test ./...",
      "go vet ./...",
      "go run ./cmd/shop",
    ],
    "a Go workspace": [
      { "go.work": "go 1.22\nuse (\n\t./api\n\t./lib // shared\n)\n", "api/go.mod": "", "api/go.sum": "" },
      "go mod download",
      "go test ./api/... ./lib/...",
      "go vet ./api/... ./lib/...",
    ],
    "Rails, beside the package.json of its assets": [
      {
        Gemfile: 'gem "rspec-rails"\n# gem "rubocop"',
        "Gemfile.lock": "",
        "bin/rails": "",
        "config.ru": "",
        "package.json": manifest({ dev: "esbuild" }),
        "yarn.lock": "",
      },
      "yarn install --frozen-lockfile\nbundle install",
      "bundle exec rspec",
      undefined,
      'bundle exec rails server --port "$PORT"',
    ],
    Maven: [{ "pom.xml": "<project/>" }, "mvn -B dependency:resolve", "mvn -B test"],
    "Gradle, through a wrapper that lost its mode": [
      { "build.gradle.kts": 'id("org.springframework.boot")', gradlew: "", "app/build.gradle.kts": "" },
      "sh ./gradlew dependencies",
      "sh ./gradlew test",
      undefined,
      'SERVER_PORT="$PORT" sh ./gradlew bootRun',
    ],
    "a Makefile, whose install is not for a worktree": [
      { Makefile: "lint := x\ninstall:\n\tcp a /usr/bin\ncheck run: all\n\t./a\n" },
      undefined,
      "make check",
      undefined,
      "make run",
    ],
    "a Makefile, for what the manifest lacks": [
      {
        "package.json": manifest({ test: 'echo "Error: no test specified" && exit 1' }),
        "package-lock.json": "",
        Makefile: "setup:\ntest:\n",
      },
      "npm ci",
      "make test",
    ],
    "projects in subfolders, but not examples": [
      {
        "backend/go.mod": "",
        "backend/main.go": "",
        "frontend/package.json": manifest({ test: "jest", dev: "vite" }),
        "frontend/package-lock.json": "",
        "examples/a/package.json": app["package.json"],
      },
      "(cd frontend && npm ci)\n(cd backend && go mod download)",
      "(cd frontend && npm test)\n(cd backend && go test ./...)",
      "(cd backend && go vet ./...)",
      '(cd frontend && npm run dev -- --port "$PORT")',
    ],
    "a pnpm workspace whose root has no scripts": [
      {
        "package.json": "{}",
        "pnpm-lock.yaml": "",
        "pnpm-workspace.yaml": "packages: ['apps/*', 'packages/*']",
        "packages/lib/package.json": manifest({ test: "mocha", dev: "tsup --watch" }),
        "apps/shop/package.json": manifest({ dev: "vite" }),
      },
      "pnpm install --frozen-lockfile",
      "pnpm -r test",
      undefined,
      '(cd apps/shop && pnpm run dev --port "$PORT")',
    ],
    "an npm workspace in which one package has the placeholder test": [
      {
        "package.json": json({ workspaces: ["./libs/*"] }),
        "package-lock.json": "",
        "libs/a b/package.json": app["package.json"],
        "libs/c/package.json": manifest({ test: "echo none; exit 1" }),
      },
      "npm ci",
      "(cd 'libs/a b' && npm test)",
      "npm run lint --workspaces --if-present",
    ],
    "nothing in a pyproject.toml that only configures a tool": [{ "pyproject.toml": "[tool.ruff]" }],
  };
  for (const [name, [files, setup, test, lint, run]] of Object.entries(cases)) {
    it(`finds ${name}`, async () => assert.deepEqual(await scriptsOf(files), [setup, test, lint, run]));
  }

  it("runs tests once that would otherwise wait for changes", async () => {
    const expected: [object, string | undefined][] = [
      [{ test: "vitest" }, "CI=true npm test"],
      [{ test: "vitest run" }, "npm test"],
      [{ test: "vitest", "test:run": "vitest run" }, "npm run test:run"],
      [{ test: "react-scripts test" }, "CI=true npm test"],
      [{ test: "jest --watchAll" }, "npm test -- --watchAll=false"],
      [{ test: "jest -w 2" }, "npm test"],
      [{ test: "ng test" }, "npm test -- --watch=false"],
      [{ test: "NODE_ENV=test mocha -w spec" }, "NODE_ENV=test npx --no-install mocha spec"],
      [{ test: "node --test --watch" }, "node --test"],
      [
        { test: "npm run build && npm run unit", build: "tsc", unit: "ng test" },
        "npm run build\nnpm run unit -- --watch=false",
      ],
      [{ test: "nodemon --exec mocha" }, undefined],
      [{ test: "npm test" }, undefined],
    ];
    for (const [scripts, command] of expected) {
      const { test } = await detectProject(scratch({ "package.json": manifest(scripts) }), settingsOf());
      assert.equal(test, command, json(scripts));
    }
  });

  it("gives a port only to a server that needs the flag and would get it", async () => {
    for (const dev of ["next dev", "vite --port $PORT", 'concurrently "vite" "node api"', "vite build && node app"]) {
      const { run } = await detectProject(scratch({ "package.json": manifest({ dev }) }), settingsOf());
      assert.equal(run, "npm run dev", dev);
    }
  });

  it("does not count on a lock file that no worktree will have", async () => {
    for (const rule of ["package-lock.json", ""]) {
      const repo = aRepo({ ...app, ".gitignore": rule });
      repo.write({ "package-lock.json": "{}" });
      assert.equal((await detectProject(repo.path, settingsOf())).setup, "npm install --no-package-lock");
    }
  });

  it("names a broken manifest, and reads the others", async () => {
    const { test, problems } = await detect({
      "package.json": '{\n"scripts": {',
      "go.mod": "",
      "Cargo.toml": "\n[package",
    });
    assert.equal(test, "cargo test\ngo test ./...");
    assert.deepEqual(problems.map((problem) => problem.replace(/:.*/, ".")).sort(), [
      "Cargo.toml is not valid TOML at line 2.",
      "package.json is not valid JSON at line 2.",
    ]);
  });

  /** Runs the proposal in a new worktree, with set-up twice, and checks that git sees no change. */
  async function tryOut(files: Files, subfolder = ""): Promise<string> {
    const repo = aRepo(files);
    const { setup = "", test = "false" } = await detectProject(join(repo.path, subfolder), settingsOf());
    const worktree = repoAt(join(scratch(), "worktree"));
    repo.git("worktree", "add", worktree.path);
    const env = { ...process.env, npm_config_offline: "true", npm_config_audit: "false", PIP_NO_INDEX: "1" };
    for (const script of [setup, setup, test]) {
      execFileSync("bash", ["-ec", script], { cwd: join(worktree.path, subfolder), env, stdio: "pipe" });
    }
    assert.equal(worktree.git("status", "--short"), "");
    assert.ok(isPlainInstall(setup), setup);
    return worktree.path;
  }

  it("installs a whole npm workspace from one package's folder, and leaves git clean", async () => {
    const worktree = await tryOut(
      {
        "package.json": json({ workspaces: ["packages/*"] }),
        "packages/a/package.json": manifest({ test: `node -e "require('b')"` }),
        "packages/b/package.json": json({ name: "b", version: "1.0.0" }),
        "packages/b/index.js": "",
      },
      "packages/a",
    );
    assert.ok(existsSync(join(worktree, "node_modules/b")));
  });

  it("makes a Python environment in the worktree, and leaves git clean", async function () {
    try {
      execFileSync("python3", ["-c", "import venv, ensurepip"], { stdio: "pipe" });
    } catch {
      this.skip();
    }
    const worktree = await tryOut({ "requirements.txt": "", "tests/test_sample.py": unittest });
    assert.ok(existsSync(join(worktree, python)));
  });
});
