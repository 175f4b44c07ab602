import { basename, dirname, join } from "node:path";
import { homeOf } from "../../agents/executable";
import { boardFolder } from "../../store/folder";
import { subagentsWorktree } from "../builtin/stay-in-worktree";
import type { Scene } from "../guard";
import { isWithin, pathWithin, realPath, rootOf, treesAround, worktreesOf } from "../places";
import { caches } from "./names";
import { isTemporary, temporaryFolders } from "./temporary";

/** Whose a path is. In a working tree that the agent may change, git knows what would be lost. */
export type Area = { kind: "tree"; root: string } | { kind: "scratch" } | { kind: "beyond"; name: string };

/** What running programs keep in the temporary folder, the keeper among them. */
const inUse = /^(jidoka|tmux-|ssh-|vscode-|\.X11)/;

/** The card's worktree, and what lies around it. All paths are real. */
export class Areas {
  readonly root: string;
  readonly checkout: string;
  readonly repository: string | undefined;
  private readonly home: string;
  /** The working trees that are not the agent's. */
  private readonly others: string[];
  /** The folders that are never the agent's to touch, with their names for a person. */
  private readonly stores: [path: string, name: string][];

  constructor(private readonly scene: Scene) {
    this.root = rootOf(scene.cwd);
    this.checkout = rootOf(scene.checkout);
    this.home = realPath(homeOf(scene.env));
    const repository = treesAround(this.root)[0]?.repository;
    this.repository = repository;
    const main = repository && basename(repository) === ".git" ? [dirname(repository)] : [];
    this.others = [this.checkout, ...main, ...(repository ? worktreesOf(repository) : [])].filter(
      (tree) => tree !== this.root && !subagentsWorktree.test(tree) && !scene.footprint.hasMade(tree),
    );
    this.stores = [[realPath(boardFolder(scene.checkout)), "Jidoka's board"]];
    if (repository)
      this.stores.push([join(repository, "jidoka"), "Jidoka's saved work"], [repository, "git's own data"]);
  }

  /** Whether the agent works apart from the user, so that all in its folder has come with the card. */
  get isWorktree(): boolean {
    return this.root !== this.checkout;
  }

  /** The important folders that would go with this one. */
  heldBy(path: string): string | undefined {
    const own: [string, string] = [this.root, this.isWorktree ? "the card's worktree" : "your checkout"];
    const others = this.others.filter((tree) => tree !== this.checkout && isWithin(path, tree)).length;
    const landmarks = [[this.home, "your home folder"], [this.checkout, "your checkout"], own];
    const names = landmarks.flatMap(([folder = "", name = ""]) => (isWithin(path, folder) ? [name] : []));
    if (others > 0) names.push(others === 1 ? "another worktree" : `${others} other worktrees`);
    if (names.length > 0) return new Intl.ListFormat("en-GB").format(new Set(names));
    if (temporaryFolders(this.scene).includes(path)) return "all of the temporary folder";
    return this.stores.find(([folder]) => isWithin(path, folder))?.[1];
  }

  of(path: string): Area {
    const { footprint, guards } = this.scene;
    const beyond = (where: string): Area => ({ kind: "beyond", name: `${this.shown(path)}, ${where}` });
    const store = this.stores.find(([folder]) => isWithin(folder, path));
    if (store) return beyond(`part of ${store[1]}`);
    // One working tree may lie inside another, and the longest path is the innermost.
    const [root] = [this.root, ...this.others]
      .filter((tree) => isWithin(tree, path))
      .sort((a, b) => b.length - a.length);
    if (root && (root === this.root || !guards.stayInWorktree)) return { kind: "tree", root };
    if (root) return beyond(root === this.checkout ? "in your checkout" : "in another worktree");
    const isInUse = inUse.test(basename(path)) && temporaryFolders(this.scene).includes(dirname(path));
    const isCache = caches.some((cache) => isWithin(join(this.home, cache), path));
    const isScratch = footprint.hasMade(path) || isCache || (isTemporary(path, this.scene) && !isInUse);
    return isScratch ? { kind: "scratch" } : beyond("outside the card's folder");
  }

  shown(path: string): string {
    const fromHome = pathWithin(this.home, path);
    return pathWithin(this.root, path) || (fromHome ? join("~", fromHome) : path);
  }
}
