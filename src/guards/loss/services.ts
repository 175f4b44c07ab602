import { readArguments } from "../shell/arguments";
import type { SimpleCommand } from "../shell/commands";
import { programName } from "../shell/wrappers";

const sqlClient =
  /^(psql|pgcli|mysql|mariadb|mongo(sh)?|sqlite3?|duckdb|sqlcmd|clickhouse(-client)?|cockroach|snowsql)$/;
const remote = /^(docker|docker-compose|podman|kubectl|ssh)$/;
/** The options, before a subcommand, that take a value. */
const valued =
  "-n --namespace --context --cluster --kubeconfig --user -s --server -H --host --profile --region -R --repo";

/** Each is tested against a program and its operands, with one space between them. */
const commands: [command: RegExp, loss: string][] = [
  [/^kubectl delete (\S+,)?(ns|namespaces?)($|[ ,/])/i, "delete a namespace with all that is in it"],
  [/^kubectl delete (pvc?|persistentvolume\w*)\b/, "delete a volume with its data"],
  [/^helm (delete|uninstall)\b/, "remove a release from the cluster"],
  [/^(docker|podman) system prune\b/, "remove the stopped containers and unused data of every project"],
  [/^(docker|podman) rm \$\(\w+ ps( -[aq]+)+\)$/, "remove the containers of every project"],
  [/^(docker|podman) volume (prune|remove|rm)\b/, "remove volumes with their data"],
  [/^((cdk|pulumi|terraform|terragrunt|tofu) destroy|aws cloudformation delete-stack)\b/, "destroy infrastructure"],
  [
    /^(dropdb|mysqladmin .*\bdrop|prisma migrate reset|supabase db reset|(rails|rake) db:(drop|reset))\b/,
    "drop a database",
  ],
  [/^((python[\d.]* )?\S*manage\.py|django-admin) (flush|reset_db)\b/, "empty a database"],
  [/^(redis|valkey)-cli (.* )?flush(all|db)\b/i, "empty a database"],
  [/^(aws s3 (rb|rm)|gsutil (rb|rm)|gcloud storage rm)\b/, "delete from a bucket"],
  [/^(gcloud|az) (\S+ ){1,3}delete\b/, "delete a cloud resource"],
  [/^gh (issue|release|repo|secret) delete\b/, "delete it on GitHub"],
  [/^(npm unpublish|cargo yank)\b/, "withdraw a published package"],
  [/^(mkfs(\.\w+)?|wipefs|diskutil erase\w+) /, "erase a disk"],
  [
    /^(killall|pkill) (\d+ )?(bash|claude|code|codex|electron|java|node|python3?|tmux)$/i,
    "end every such process, other agents' and yours too",
  ],
];

/** What a command would destroy outside files and git, as the words after "would". Nothing here can be looked up. */
export function lostElsewhere(command: SimpleCommand): string | undefined {
  const { program, args } = command;
  const sql = /\b(drop\s+(table|database|schema)|truncate\s+table)\b[^;]{0,60}|\bdropDatabase\(\)/i.exec(
    statementsOf(command).join(";"),
  );
  if (sql) return `run ${sql[0]}`;
  const { operands, has } = readArguments(args, valued);
  if (has("--help", "--dry-run", "--dryrun")) return undefined;
  if (program === "crontab" && has("-r")) return "remove all of your scheduled jobs";
  if (program === "gh" && /\bapi\b.*(-X|--method)[ =]?DELETE\b/i.test(args.join(" "))) return "delete it on GitHub";
  if (program === "gh" && args[0] === "pr" && args[1] === "close" && has("-d", "--delete-branch"))
    return "delete a branch on GitHub";
  if (program === "prisma" && has("--force-reset")) return "drop a database";
  if (program === "ssh" && /(^|[\s;&])rm +(-\w+ +)*-\w*r/i.test(args.join(" ")))
    return "remove a folder on another machine";
  if (program === "kill" && args.length > 1 && args.at(-1) === "-1") return "end all of your processes";
  // In `docker exec db dropdb app`, the command starts at one of the operands.
  const words = [program, ...operands].slice(0, 20);
  const starts = remote.test(program) ? words.map((_, at) => words.slice(at)) : [words];
  const lines = starts.map((start) => start.join(" ").slice(0, 500));
  return commands.find(([pattern]) => lines.some((line) => pattern.test(line)))?.[1];
}

/** The SQL that a command gives to a database client, which may run elsewhere, as in `docker exec db psql`. */
export function statementsOf({ program, args, input }: SimpleCommand): string[] {
  const programs = remote.test(program) ? args.flatMap((arg) => arg.split(/\s+/)).map(programName) : [program];
  if (!programs.some((name) => sqlClient.test(name))) return [];
  return [...args, input].flatMap((sql) => sql.split(";")).map((statement) => statement.trim());
}
