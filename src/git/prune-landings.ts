import { git, gitList } from "./git";
import { listCheckouts, type Repository } from "./repository";

/** So that a repository with a long past does not hold one removal up. */
const mostAtOnce = 100;

/**
 * A ref under `refs/jidoka/landed` only serves work that is built on the commits behind that landing. This deletes
 * those whose commits no branch, worktree or saved work has any more.
 */
export async function pruneLandings(repository: Repository): Promise<void> {
  const { checkout } = repository;
  const landings = await gitList(checkout, ["for-each-ref", "--format=%(refname) %(objectname)", "refs/jidoka/landed"]);
  if (landings.length === 0) return;
  const holders = ["refs/heads", "refs/jidoka/saved", "refs/jidoka/shelved"];
  const tips = new Set(await gitList(checkout, ["for-each-ref", "--format=%(objectname)", ...holders]));
  for (const { head } of await listCheckouts(repository)) if (head && /[^0]/.test(head)) tips.add(head);
  const held = [...tips].map((tip) => `^${tip}\n`).join("");

  const doubtful = landings.map((line) => line.split(" ")).filter(([, source = ""]) => !tips.has(source));
  let input = "";
  for (const [ref = "", source] of doubtful.slice(0, mostAtOnce)) {
    const count = ["rev-list", "--count", `${/([0-9a-f]+)-[^/]*$/.exec(ref)?.[1]}..${source}`];
    // Both fail alike if the landed commit never reached the base and has been collected.
    const [all, unheld] = await Promise.all([
      git(checkout, count, { answers: [128] }),
      git(checkout, ["rev-list", "--stdin", ...count.slice(1)], { input: held, answers: [128] }),
    ]);
    if (all === unheld) input += `delete ${ref} ${source}\n`;
  }
  if (input) await git(checkout, ["update-ref", "--stdin"], { input });
}
