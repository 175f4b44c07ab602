import { stringsOf, tableAt } from "../formats";
import { quote, removeUntracked } from "../shell";
import type { Ecosystem } from "./ecosystem";
import { bun, npm, pnpm, yarn } from "./node";
import type { Place } from "./place";
import { pip, poetry, uv } from "./python";

const cargo: Ecosystem = {
  language: "rust",
  manifests: ["Cargo.toml"],
  lockFiles: ["Cargo.lock"],
  members: async (place) => stringsOf(tableAt(await place.table("Cargo.toml"), "workspace").members),
  async scripts({ place, isLocked }) {
    const manifest = await place.table("Cargo.toml");
    const scope = manifest.workspace && manifest.package ? " --workspace" : "";
    return {
      // With no lock file, fetching would write one.
      setup: isLocked ? "cargo fetch --locked" : !(await place.wouldShow("Cargo.lock")) && "cargo fetch",
      test: `cargo test${scope}`,
      lint: `cargo clippy${scope}`,
      run: place.has("src/main.rs") && "cargo run",
    };
  },
  install: /^cargo fetch( -\S+)*$/,
  check: /^cargo (test|clippy|check|nextest run)(?= |$)/,
};

const go: Ecosystem = {
  language: "go",
  manifests: ["go.mod", "go.work"],
  lockFiles: ["go.sum", "go.work.sum"],
  async scripts({ place }) {
    // `./...` does not reach into the modules of a workspace.
    const used = [...(await place.text("go.work")).matchAll(/^\s*(?:use\s+)?(\.[\w./-]*)\s*(?:\/\/.*)?$/gm)];
    const packages = used.map(([, path = ""]) => `${path.replace(/\/$/, "")}/...`).join(" ") || "./...";
    const programs = place.at("cmd").below.filter((folder) => folder.has("main.go"));
    const program = programs.length === 1 ? programs[0] : programs.find(({ name }) => /^(server|api|web)$/.test(name));
    return {
      setup: "go mod download",
      test: `go test ${packages}`,
      lint: place.has(".golangci.*") ? "golangci-lint run" : `go vet ${packages}`,
      run: place.has("main.go") ? "go run ." : program && `go run ${quote(`./${place.wayTo(program)}`)}`,
    };
  },
  install: /^go mod download$/,
  check: /^(go (test|vet)|golangci-lint run)(?= |$)/,
};

const bundler: Ecosystem = {
  language: "ruby",
  manifests: ["Gemfile"],
  lockFiles: ["Gemfile.lock"],
  dependencyLists: ["*.gemspec"],
  async scripts({ place, isLocked }) {
    const gems = await place.text("Gemfile", "Gemfile.lock", "*.gemspec");
    const uses = (gem: string): boolean => new RegExp(`^[^#\\n]*\\b${gem}\\b`, "m").test(gems);
    const isRails = place.has("bin/rails", "config/application.rb");
    const server = isRails ? "rails server" : place.has("config.ru") ? "rackup" : uses("jekyll") && "jekyll serve";
    const minitest = isRails ? "rails test" : place.has("Rakefile") && "rake test";
    const runner = uses("rspec") || place.has(".rspec") ? "rspec" : minitest;
    const tidy = !isLocked && (await place.wouldShow("Gemfile.lock"));
    return {
      setup: tidy ? `bundle install\n${removeUntracked("Gemfile.lock")}` : "bundle install",
      test: runner && `bundle exec ${runner}`,
      lint: uses("rubocop") && "bundle exec rubocop",
      run: server && `bundle exec ${server} --port "$PORT"`,
    };
  },
  install: /^bundle( install)?( -\S+)*$/,
  check: /^(bundle exec |bin\/)?(rspec|rubocop|rails test)(?= |$)/,
  missing: [
    /Bundler::GemNotFound|Could not find (gem )?.* in (locally installed gems|any of the (gem )?sources)|Run `bundle install`/,
  ],
};

const maven: Ecosystem = {
  language: "java",
  manifests: ["pom.xml"],
  lockFiles: [],
  async scripts({ place }) {
    const pom = await place.text("pom.xml");
    const mvn = (await wrapper(place, "mvnw")) ?? "mvn";
    const hasModules = pom.includes("<module>");
    return {
      // Modules that depend on each other cannot be resolved before they are built.
      setup: `${mvn} -B ${hasModules ? "test-compile" : "dependency:resolve"}`,
      test: `${mvn} -B test`,
      lint: pom.includes("spotless-maven-plugin") && `${mvn} -B spotless:check`,
      run: !hasModules && javaServer(pom, `${mvn} spring-boot:run`, `${mvn} quarkus:dev`),
    };
  },
  install: /^(sh )?\S*mvnw? -B (dependency:resolve|test-compile)$/,
};

const gradle: Ecosystem = {
  language: "java",
  manifests: ["build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"],
  lockFiles: ["gradle.lockfile"],
  dependencyLists: ["libs.versions.toml"],
  async scripts({ place }) {
    const build = await place.text("build.gradle", "build.gradle.kts");
    const gradle = (await wrapper(place, "gradlew")) ?? "gradle";
    const isApplication = /^\s*(application\b|id\W+application\b|apply plugin\W+application\b)/m.test(build);
    return {
      setup: `${gradle} dependencies`,
      test: `${gradle} test`,
      lint: /spotless/.test(build) && `${gradle} spotlessCheck`,
      run: javaServer(build, `${gradle} bootRun`, `${gradle} quarkusDev`) || (isApplication && `${gradle} run`),
    };
  },
  install: /^(sh )?\S*gradlew? dependencies$/,
};

const make: Ecosystem = {
  language: "make",
  manifests: ["GNUmakefile", "makefile", "Makefile"],
  lockFiles: [],
  isFallback: true,
  async scripts({ place }) {
    const text = await place.text(...place.matching(...make.manifests).slice(0, 1));
    const targets = [...text.matchAll(/^(\w[\w ./-]*)::?(?![:=])/gm)].flatMap(([, names = ""]) => names.split(" "));
    const first = (...names: string[]): string | undefined =>
      names.filter((name) => targets.includes(name)).map((name) => `make ${name}`)[0];
    // `make install` often installs the program itself, for the whole machine.
    const recipe = /^install *:.*\n((?:\t.*\n?)+)/m.exec(text)?.[1] ?? "";
    const fetches = /\b(npm|pnpm|yarn|bun|uv|poetry|bundle|composer) (ci|install|sync)\b(?!.* (-g|--global))/.test(
      recipe,
    );
    return {
      setup: first("setup", "bootstrap", "deps", "install-deps", ...(fetches ? ["install"] : [])),
      test: first("test", "tests", "check"),
      lint: first("lint"),
      run: first("dev", "run", "serve", "start"),
      teardown: first("teardown"),
    };
  },
};

/** Of those for one language, the last is used when no file speaks for another. */
export const ecosystems: Ecosystem[] = [pnpm, yarn, bun, npm, uv, poetry, pip, cargo, go, bundler, gradle, maven, make];

/** A build tool's wrapper script, which in a build of several modules is in a folder above. */
async function wrapper(place: Place, name: string): Promise<string | undefined> {
  const folder = [place, ...place.above].find((folder) => folder.has(name));
  if (!folder) return undefined;
  const path = `${place.wayTo(folder) || "."}/${name}`;
  return (await place.checkout.isExecutable(folder.pathOf(name))) ? path : `sh ${path}`;
}

function javaServer(build: string, spring: string, quarkus: string): string | false {
  if (/org\.springframework\.boot/.test(build)) return `SERVER_PORT="$PORT" ${spring}`;
  return /io\.quarkus/.test(build) && `QUARKUS_HTTP_PORT="$PORT" ${quarkus}`;
}
