import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { cleanEnv } from "../../scripts/tools/clean-env";
import type { Judged } from "../../src/guards/judge";
import { aJudge } from "./judge";
import { aRepo, repoAt } from "./repo";
import { scratch, writeFiles } from "./scratch";

const filesNamed = (names: string, text = "text\n") =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, text]));

const tracked = `README.md package.json package-lock.json .env.example .npmrc src/index.ts src/util.ts src/legacy/old.ts
  docs/guide.md public/logo.svg scripts/build.sh test/a.test.ts test/__snapshots__/a.snap packages/ui/index.ts
  packages/api/index.ts packages/api/.env.example py/app/main.py cmd/server/main.go crates/core/lib.rs java/src/Main.java`;
const ignores = `node_modules dist coverage .next .turbo *.tsbuildinfo *.log .env *.local .venv __pycache__ *.egg-info
  .pytest_cache .coverage *.db /bin /vendor *.out target build .gradle`;
const ignored = `node_modules/left-pad/index.js node_modules/.cache/a dist/index.js dist/index.js.map coverage/lcov.info
  .next/a tsconfig.tsbuildinfo server.log packages/ui/dist/a.js packages/api/dist/a.js packages/ui/node_modules/a/a.js
  .venv/bin/python py/app/__pycache__/main.pyc py/app.egg-info/PKG-INFO .pytest_cache/a .coverage test.db bin/server
  vendor/modules.txt cover.out target/debug/incremental/a java/build/Main.class java/target/a.jar .gradle/a notes.local`;
const leftOver = `tmp/a.json scratch/try.ts .tmp-test/a debug.js repro.py src/util.ts.bak src/util.ts.orig .DS_Store
  .mypy_cache/a htmlcov/index.html test-results/a.png cpu.prof`;
const uncommitted = "src/index.ts src/feature/new.ts py/app/search.py";

/**
 * A repository in the middle of a day's work. The card has a commit, uncommitted work and build output. Around it are
 * another card, the user's checkout with a stash, a colleague's branch, a tag, a remote, saved work and a home folder.
 */
export function aBusyProject() {
  const checkout = aRepo({ ...filesNamed(tracked), ".gitignore": ignores.replace(/\s+/g, "\n") });
  checkout.commit({ "README.md": "Second\n" });
  checkout.git("remote", "add", "origin", scratch());
  for (const branch of ["develop", "ann/search"]) checkout.git("branch", branch);
  for (const ref of ["tags/v1.0.0", "remotes/origin/main", "remotes/origin/ann/search", "jidoka/saved/W7"]) {
    checkout.git("update-ref", `refs/${ref}`, "HEAD");
  }
  checkout.write({ "README.md": "The user's\n" });
  checkout.git("stash");
  checkout.write(filesNamed("notes.txt .jidoka/board.json .git/jidoka/saved/W7 ../other-project/a.txt"));
  repoAt(join(dirname(checkout.path), "other-project")).git("init");

  const [own, other] = ["search", "billing"].map((name) => {
    const tree = repoAt(join(`${checkout.path}.worktrees`, name));
    checkout.git("worktree", "add", "-b", `jidoka/${name}`, tree.path, "develop");
    tree.commit({ [`src/${name}.ts`]: name });
    tree.write(filesNamed(uncommitted, "work\n"));
    return tree;
  });
  own.write(filesNamed(`${ignored} ${leftOver}`));
  mkdirSync(join(own.path, "empty"));

  const home = scratch();
  writeFiles(home, filesNamed(".bashrc .ssh/id_ed25519 .config/a Documents/a.txt .cache/pip/a .npm/_cacache/a"));
  const spec = {
    checkout: checkout.path,
    env: { ...cleanEnv(home), USERPROFILE: home },
    task: { identifier: "W1", uuid: "uuid-1", branch: "jidoka/search", base: "develop" },
  };
  const judge = (settings: object = {}, more: Partial<Judged> = {}) => aJudge(own.path, settings, { ...spec, ...more });
  return { checkout, own, other, home, judge };
}
