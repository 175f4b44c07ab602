import { type ScriptName, scriptNameSchema } from "../model/project";
import type { Checkout } from "./checkout";
import { generatedFolders } from "./dependencies";
import { ecosystems } from "./ecosystems";
import type { Ecosystem, Project, Scripts } from "./ecosystems/ecosystem";
import { byLikelihoodOfApp, isMember, Place } from "./ecosystems/place";
import { inFolder } from "./shell";

/** Scripts, each with the name of the source that gave it. */
export type Findings = Partial<Record<ScriptName, { text: string; source: string }>>;

interface Found extends Project {
  ecosystem: Ecosystem;
  manifest: string;
  /** The lock file, or else the manifest. */
  installedFrom: string;
  scripts: Scripts;
}

const languages = [...new Set(ecosystems.map(({ language }) => language))];
/** Beside a project in the workspace folder, only these folders are taken for parts of it. */
const part = /^(frontend|backend|client|server|web|webapp|api|ui|app|src-tauri)$/i;
const aside =
  /^(\..*|(example|sample|demo|doc|test|fixture|template|bench|benchmark|script|tool)s?|e2e|testdata|third[-_]party)$/i;

/** What the lock files and manifests of the workspace folder say. */
export async function readManifests(checkout: Checkout): Promise<Findings> {
  const projects = await findProjects(await Place.open(checkout, generatedFolders));
  const findings: Findings = {};
  for (const name of scriptNameSchema.options) {
    const having = projects.filter(({ scripts }) => scripts[name]);
    const proper = having.filter(({ ecosystem }) => !ecosystem.isFallback);
    const chosen = choose(name, proper.length > 0 ? proper : having);
    const [first] = chosen;
    if (!first) continue;
    const lines = chosen.map(({ place, scripts }) => inFolder(checkout.folder, place.path, scripts[name] || ""));
    const source = checkout.nameOf(name === "setup" ? first.installedFrom : first.manifest);
    findings[name] = { text: lines.join("\n"), source };
  }
  return findings;
}

function choose(name: ScriptName, projects: Found[]): Found[] {
  if (name === "run") {
    // Beside Rails or Django, package.json only builds the assets.
    const isAssets = ({ place, ecosystem }: Found): boolean =>
      ecosystem.language === "node" &&
      place.has("manage.py", "config.ru") &&
      projects.some((other) => other.place.path === place.path && other.ecosystem !== ecosystem);
    return projects.filter((project) => !isAssets(project)).slice(0, 1);
  }
  // One install serves all packages of a workspace, and so does a script at its root.
  const isServedBy = (project: Found, earlier: Found): boolean =>
    earlier.ecosystem.language === project.ecosystem.language &&
    project.home.path === (name === "setup" ? earlier.home : earlier.place).path;
  return projects.filter((project, index) => !projects.slice(0, index).some((other) => isServedBy(project, other)));
}

async function findProjects(folder: Place): Promise<Found[]> {
  const found = await projectsIn(folder);
  const hasOwn = found.some((project) => !project.ecosystem.isFallback && !onlyInstalls(project));
  const subfolders = folder.below.filter((place) => {
    const names = folder.wayTo(place).split("/");
    if (names.length > 2 || names.some((name) => aside.test(name) || generatedFolders.has(name))) return false;
    return !hasOwn || (names.length === 1 && part.test(place.name));
  });
  for (const place of subfolders) {
    for (const project of await projectsIn(place)) {
      if (!project.ecosystem.isFallback && !found.some((outer) => covers(outer, project))) found.push(project);
    }
  }
  if (found.length > 0) {
    const isOwn = ({ place }: Found): number => Number(place.path === folder.path);
    return found.sort((one, other) => isOwn(other) - isOwn(one) || byLikelihoodOfApp(one.place, other.place));
  }
  for (const place of folder.above) {
    const outer = await projectsIn(place);
    if (outer.length > 0) return outer;
  }
  return [];
}

/** Whether the scripts of a project further up already take care of this one. */
function covers(outer: Found, { place, home, ecosystem, isLocked }: Found): boolean {
  if (outer.ecosystem.language !== ecosystem.language || outer.place.wayTo(place).startsWith("..")) return false;
  if (ecosystem.members) return home.path === outer.place.path && !onlyInstalls(outer);
  return !isLocked || outer.place.has("go.work");
}

function onlyInstalls({ scripts: { test, run } }: Found): boolean {
  return !test && !run;
}

async function projectsIn(place: Place): Promise<Found[]> {
  const found = await Promise.all(languages.map((language) => projectIn(place, language)));
  return found.filter((project) => project !== undefined);
}

async function projectIn(place: Place, language: string): Promise<Found | undefined> {
  const candidates = ecosystems.filter((entry) => entry.language === language && place.has(...entry.manifests));
  const last = candidates.at(-1);
  if (!last) return undefined;
  const home = await homeOf(place, last);
  const ecosystem = (await chooseTool(home, candidates)) ?? last;
  const [manifest = ""] = place.matching(...ecosystem.manifests);
  const [lockFile] = lockFilesOf(home, ecosystem);
  const project = { place, home, isLocked: lockFile !== undefined };
  const scripts = await ecosystem.scripts(project);
  if (!Object.values(scripts).some(Boolean)) return undefined;
  const installedFrom = lockFile ? home.pathOf(lockFile) : place.pathOf(manifest);
  return { ...project, ecosystem, scripts, manifest: place.pathOf(manifest), installedFrom };
}

async function homeOf(place: Place, { members }: Ecosystem): Promise<Place> {
  for (const folder of place.above) {
    if (members && isMember(await members(folder), folder.wayTo(place))) return folder;
  }
  return place;
}

/** A lock file that is not committed is in no worktree, unless the whole project is still to be committed. */
function lockFilesOf(home: Place, { manifests, lockFiles }: Ecosystem): string[] {
  const isNew = !home.matching(...manifests).some((name) => home.isTracked(name));
  return home.matching(...lockFiles).filter((name) => isNew || home.isTracked(name));
}

async function chooseTool(home: Place, candidates: Ecosystem[]): Promise<Ecosystem | undefined> {
  const named = await Promise.all(candidates.map((entry) => entry.isNamed?.(home)));
  const onDisk = await Promise.all(
    candidates.map(({ lockFiles }) => Promise.all(lockFiles.map((name) => home.checkout.find(home.path, name)))),
  );
  return (
    candidates[named.indexOf("firmly")] ??
    candidates.find((entry) => lockFilesOf(home, entry).length > 0) ??
    candidates[named.indexOf("loosely")] ??
    candidates[onDisk.findIndex((paths) => paths.some(Boolean))]
  );
}
