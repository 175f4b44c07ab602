import * as z from "zod";
import { messageOf } from "../../model/refusal";
import { askCli, type Forge, isDeniedToToken, type Proposal, runCli, type Session } from "./forge";
import { checksWithoutCheckRuns, currentChecks, listedCheckSchema } from "./github-checks";

const statusSchema = z.object({
  state: z
    .string()
    .toLowerCase()
    .pipe(z.enum(["open", "merged", "closed"])),
  isDraft: z.boolean().default(false),
  headRefOid: z.string().default(""),
  statusCheckRollup: z.array(listedCheckSchema).nullish(),
});

const listedSchema = z.object({
  url: z.string(),
  isCrossRepository: z.boolean().default(false),
  headRepositoryOwner: z.object({ login: z.string() }).nullish(),
});

const repositorySchema = z.object({ url: z.url(), owner: z.object({ login: z.string() }) });

/** Who owns the repository that has the branch, unless it is the one that gh proposes to. */
async function forkOwner({ source }: Proposal, session: Session): Promise<string | undefined> {
  if (!source) return undefined;
  const view = (...name: string[]): Promise<z.infer<typeof repositorySchema>> =>
    askCli("gh", ["repo", "view", ...name, "--json=url,owner"], session, repositorySchema);
  const target = await view();
  // GitHub is asked because a remote keeps working under its old name after a rename or a transfer.
  const pushedTo = await view(`${new URL(target.url).origin}/${source.path}`);
  return pushedTo.url === target.url ? undefined : pushedTo.owner.login;
}

export const github: Forge = {
  async find(proposal, session) {
    const filter = [`--head=${proposal.branch}`, `--base=${proposal.base}`, "--state=open"];
    const args = ["pr", "list", ...filter, `--json=${Object.keys(listedSchema.shape).join(",")}`];
    const listed = await askCli("gh", args, session, z.array(listedSchema));
    if (listed.length === 0) return undefined;
    const owner = await forkOwner(proposal, session);
    return listed.find((one) => (owner ? one.headRepositoryOwner?.login === owner : !one.isCrossRepository))?.url;
  },
  async create(proposal, session) {
    const { branch, base, title, body, draft } = proposal;
    const owner = await forkOwner(proposal, session);
    const head = owner ? `${owner}:${branch}` : branch;
    const args = ["pr", "create", `--head=${head}`, `--base=${base}`, `--title=${title}`, "--body-file=-"];
    return runCli("gh", draft ? [...args, "--draft"] : args, session, body);
  },
  async status(url, session) {
    const view = (fields: string[]): Promise<z.infer<typeof statusSchema>> =>
      askCli("gh", ["pr", "view", url, `--json=${fields.join(",")}`], session, statusSchema);
    const fields = Object.keys(statusSchema.shape);
    // gh fails as a whole when one field is denied, and a merge must be noticed all the same.
    const whole = await view(fields).catch((error: unknown) => {
      if (!isDeniedToToken(messageOf(error))) throw error;
    });
    const {
      state,
      isDraft,
      headRefOid: head,
    } = whole ?? (await view(fields.filter((name) => name !== "statusCheckRollup")));
    const checks = whole
      ? { checks: currentChecks(whole.statusCheckRollup ?? []) }
      : await checksWithoutCheckRuns(url, head, session);
    return { state: state === "open" && isDraft ? "draft" : state, head, ...checks };
  },
  async log({ url = "" }, session) {
    const [, run, job] = /\/actions\/runs\/(\d+)(?:\/jobs?\/(\d+))?/.exec(url) ?? [];
    return run ? runCli("gh", ["run", "view", job ? `--job=${job}` : run, "--log-failed"], session) : "";
  },
};
