import { posix } from "node:path";
import picomatch from "picomatch";
import type { Checkout } from "../checkout";
import type { Table } from "../formats";

interface Listing {
  /** The names in each folder, without those that git ignores. */
  folders: Map<string, string[]>;
  untracked: Set<string>;
}

/** One folder of the checkout. Names are paths from it. */
export class Place {
  readonly checkout: Checkout;
  readonly path: string;
  private readonly listing: Listing;

  private constructor(checkout: Checkout, listing: Listing, path: string) {
    this.checkout = checkout;
    this.listing = listing;
    this.path = path;
  }

  /** The workspace folder. Nothing in a folder with a `skipped` name is seen. */
  static async open(checkout: Checkout, skipped: ReadonlySet<string>): Promise<Place> {
    const excluded = [...skipped].map((name) => `--exclude=${name}/`);
    const [tracked, untracked] = checkout.isRepository
      ? await Promise.all([checkout.list(), checkout.list("--others", "--exclude-standard", ...excluded)])
      : [await checkout.walk("", 4, skipped), []];
    const folders = new Map<string, string[]>();
    for (const path of [...tracked, ...untracked]) {
      const cut = path.lastIndexOf("/");
      const folder = path.slice(0, Math.max(cut, 0));
      const names = folders.get(folder) ?? [];
      if (names.push(path.slice(cut + 1)) === 1) folders.set(folder, names);
    }
    return new Place(checkout, { folders, untracked: new Set(untracked) }, checkout.folder);
  }

  get name(): string {
    return posix.basename(this.path);
  }

  pathOf(name: string): string {
    return posix.join("/", this.path, name).slice(1);
  }

  /** The way from here to another folder. */
  wayTo({ path }: Place): string {
    return posix.relative(`/${this.path}`, `/${path}`);
  }

  at(name: string): Place {
    return new Place(this.checkout, this.listing, this.pathOf(name));
  }

  /** The folders above, the nearest first. */
  get above(): Place[] {
    return this.path ? [this.at(".."), ...this.at("..").above] : [];
  }

  /** The folders below that hold files, at any depth. */
  get below(): Place[] {
    const start = this.path && `${this.path}/`;
    const paths = [...this.listing.folders.keys()].filter((path) => path !== this.path && path.startsWith(start));
    return paths.sort().map((path) => new Place(this.checkout, this.listing, path));
  }

  /** The files that fit, in the order of the globs. Only the last part of each may have a `*`. */
  matching(...globs: string[]): string[] {
    return globs.flatMap((glob) => {
      const [folder, name] = [posix.dirname(glob), posix.basename(glob)];
      const names = this.listing.folders.get(this.pathOf(folder)) ?? [];
      const fits = name.includes("*") ? picomatch(name) : (other: string) => other === name;
      return names.filter((other) => fits(other)).map((other) => posix.join(folder, other));
    });
  }

  has(...globs: string[]): boolean {
    return this.matching(...globs).length > 0;
  }

  isTracked(name: string): boolean {
    return this.has(name) && !this.listing.untracked.has(this.pathOf(name));
  }

  async text(...names: string[]): Promise<string> {
    const texts = await Promise.all(this.matching(...names).map((name) => this.checkout.text(this.pathOf(name))));
    return texts.join("\n");
  }

  async table(name: string): Promise<Table> {
    return (this.has(name) && (await this.checkout.table(this.pathOf(name)))) || {};
  }

  wouldShow(name: string): Promise<boolean> {
    return this.checkout.wouldShow(this.pathOf(name));
  }
}

/** Whether the globs by which a workspace names its packages take in a folder. */
export function isMember(globs: string[], path: string): boolean {
  const fits = (glob: string): boolean => picomatch.isMatch(path, posix.normalize(glob).replace(/(?<=.)\/$/, ""));
  const excluded = globs.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1));
  return globs.some((glob) => !glob.startsWith("!") && fits(glob)) && !excluded.some(fits);
}

/** Sorts the folder that most likely holds what a person opens in a browser to the front. */
export function byLikelihoodOfApp(one: Place, other: Place): number {
  const rank = ({ name }: Place): number => (/^(web|webapp|app|frontend|client|ui|site)$/i.test(name) ? 0 : 1);
  return rank(one) - rank(other);
}
