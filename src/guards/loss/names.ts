function anyOf(names: string): RegExp {
  return new RegExp(`^(${names.trim().split(/\s+/).join("|")})$`, "i");
}

/** Folders that only tools write, even where a project commits them. */
export const generated = anyOf(String.raw`
  node_modules __pycache__ __snapshots__ __generated__ dist .+\.egg-info \.?venv([-_].+)? \.\w+_cache
  \.(angular|astro|cache|dart_tool|eggs|gradle|hypothesis|next|nox|nuxt|nyc_output|output|parcel-cache|svelte-kit)
  \.(terraform|tox|turbo|vite)`);

/** These are source folders in some projects, so they count only where git has nothing in them. */
export const output = anyOf(`
  _?build([-_].+)? cmake-build-.+ out output target coverage htmlcov generated logs? _site storybook-static test-results
  playwright-report (dist|coverage)[-_.].+`);

/** These count only where they are ignored. */
export const ignoredOutput = anyOf("bin obj lib vendor deps pods env site public cache");

/** Files and folders that are named as throwaways, and what programs leave behind. */
export const scratch = anyOf(String.raw`
  [._]*(tmp|temp|scratch|scratchpad|repro|debug)\d*([-_.].*)? .+[-_.](tmp|temp|scratch) .+~ nohup\.out \.DS_Store
  \.coverage(\..+)? \.eslintcache (cover|coverage)\.\w+ .+\.snap\.new
  .+\.(bak|backup|class|log|o|old|orig|out|pid|prof|profraw|py[co]|rej|swp|test|tgz|tsbuildinfo|whl)`);

/** Ignored, and yet made by a person. */
export const handMade = anyOf(
  String.raw`\.env(\..+)? .+\.local(\..+)? .+\.(key|pem|tfstate|tfvars) secrets?(\..+)? notes?(\..+)?`,
);

/** From the home folder. */
export const caches = `
  .cache .npm .pnpm-store .local/share/pnpm/store .yarn/berry/cache .bun/install/cache .node-gyp .m2/repository .ivy2/cache
  .gradle/caches .gradle/daemon .gradle/wrapper .cargo/registry .cargo/git go/pkg .nuget/packages Library/Caches
  Library/Developer/Xcode/DerivedData AppData/Local/npm-cache AppData/Local/pip/cache AppData/Local/Temp`
  .trim()
  .split(/\s+/);
