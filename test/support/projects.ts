import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cleanEnv } from "../../scripts/tools/clean-env";
import { aRepo, type Repo } from "./repo";
import { type Files, scratch } from "./scratch";

// Small projects with the shapes of real ones. Their packages are files in the repository, so no registry is needed.

const json = (value: unknown) => `${JSON.stringify(value, undefined, 2)}\n`;

/** The archive of an npm package whose program, `runner`, runs every file in `test/`. */
function runnerPackage(): Uint8Array {
  const folder = scratch({
    "package/package.json": json({ name: "runner", version: "1.0.0", bin: "cli.js", main: "index.js" }),
    "package/index.js": "module.exports = 'runner';\n",
    "package/cli.js": `#!/usr/bin/env node
for (const name of require("fs").readdirSync("test")) require(require("path").resolve("test", name));
console.log("all passed");
`,
  });
  return execFileSync("tar", ["-czf", "-", "package"], { cwd: folder });
}

const server = `const greeting = require("./greeting");
const server = require("http").createServer((_, response) => response.end(greeting));
server.listen(process.env.PORT, () => console.log("Listening"));
`;

const nodeSources = {
  "greeting.js": 'module.exports = "Hello";\n',
  "server.js": server,
  "test/greeting.js": 'require("assert").equal(typeof require("../greeting"), "string");\n',
};

/** As Express is: a test runner among its packages, and no lock file. Its tests also need an ignored `.env`. */
export function anExpressLikeRepo(files: Files = {}): Repo {
  const repo = aRepo({
    ...nodeSources,
    ".gitignore": "node_modules\n.env\n",
    ".npmrc": "package-lock=false\naudit=false\nfund=false\nupdate-notifier=false\n",
    "package.json": json({
      name: "site",
      scripts: { test: "runner", lint: "node --check greeting.js", start: "node server.js" },
      devDependencies: { runner: "file:vendor/runner.tgz" },
    }),
    "vendor/runner.tgz": runnerPackage(),
    "test/env.js": 'require("fs").accessSync(".env");\n',
    ...files,
  });
  repo.write({ ".env": "SECRET=1\n" });
  return repo;
}

/** `env` has pnpm on its PATH. */
export function aPnpmWorkspace(env: Record<string, string>): Repo {
  const sources = Object.entries(nodeSources).map(([name, text]) => [`packages/site/${name}`, text]);
  const repo = aRepo({
    ...Object.fromEntries(sources),
    ".gitignore": "node_modules\n",
    "package.json": json({ name: "workspace", private: true }),
    "pnpm-workspace.yaml": "packages:\n  - packages/*\n",
    "packages/site/package.json": json({
      name: "site",
      scripts: { test: "runner" },
      devDependencies: { runner: "file:../../vendor/runner.tgz" },
    }),
    "vendor/runner.tgz": runnerPackage(),
  });
  execFileSync("pnpm", ["install"], { cwd: repo.path, env, stdio: "pipe" });
  repo.commit({}, "Lock the packages");
  return repo;
}

/** Its one requirement is a wheel with a program, whose first line has the path of the environment. */
export function aPythonRepo(): Repo {
  const info = "shout-1.0.dist-info";
  const folder = scratch({
    "shout.py": "def loud(text):\n    return text.upper()\n\ndef main():\n    import sys\n    print(sys.prefix)\n",
    [`${info}/METADATA`]: "Metadata-Version: 2.1\nName: shout\nVersion: 1.0\n",
    [`${info}/WHEEL`]: "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    [`${info}/entry_points.txt`]: "[console_scripts]\nshout = shout:main\n",
    [`${info}/RECORD`]: "",
  });
  execFileSync("python3", ["-m", "zipfile", "-c", "wheel", "shout.py", info], {
    cwd: folder,
    env: cleanEnv(scratch()),
  });
  return aRepo({
    ".gitignore": "__pycache__/\n",
    "requirements.txt": "--no-index\n./vendor/shout-1.0-py3-none-any.whl\n",
    "vendor/shout-1.0-py3-none-any.whl": readFileSync(join(folder, "wheel")),
    "greeting.py": 'TEXT = "Hello"\n',
    "tests/__init__.py": "",
    "tests/test_greeting.py": `import unittest
import greeting
from shout import loud

class Greeting(unittest.TestCase):
    def test_is_text(self):
        self.assertTrue(loud(greeting.TEXT).isupper())
`,
  });
}

/** The same environment, with the programs in `folder` first on its PATH. */
export function withPrograms(env: Record<string, string>, folder: string): Record<string, string> {
  return { ...env, PATH: `${folder}:${env.PATH}` };
}
