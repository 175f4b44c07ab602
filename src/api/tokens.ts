import { createHash, randomBytes } from "node:crypto";
import * as z from "zod";
import { listOf, nameSchema } from "../model/input";
import { serial } from "../runtime/lanes";

/** Who a token is for, and which tasks it may claim. With no capabilities it may claim any. */
export const holderSchema = z.object({
  name: nameSchema.trim().min(1, "must not be empty"),
  capabilities: listOf(nameSchema.trim().min(1)).default([]),
});
export type Holder = z.infer<typeof holderSchema>;

const tokenSchema = holderSchema.extend({ capabilities: z.array(z.string()).default([]), secret: z.string() });
type Token = z.infer<typeof tokenSchema>;

/** One entry of the editor's secret storage. */
export interface Vault {
  read(): PromiseLike<string | undefined>;
  write(text: string): PromiseLike<void>;
}

export function newSecret(): string {
  return `stride_local_${randomBytes(32).toString("base64url")}`;
}

/** Secrets are compared by their digests, so the time that a comparison takes tells nothing about them. */
export function digestOf(secret: string): string {
  return createHash("sha256").update(secret).digest("hex");
}

/** The tokens of outside agents and scripts, one for each name. */
export class Tokens {
  private cached?: Token[];
  private readonly inTurn = serial();

  constructor(private readonly vault: Vault) {}

  /** A name keeps its secret until it is revoked. */
  issue(holder: Holder): Promise<string> {
    return this.inTurn(async () => {
      const tokens = await this.all();
      const secret = tokens.find(({ name }) => name === holder.name)?.secret ?? newSecret();
      await this.save([...tokens.filter(({ name }) => name !== holder.name), { ...holder, secret }]);
      return secret;
    });
  }

  /** Resolves with the secret that no longer works, if the name had one. */
  revoke(name: string): Promise<string | undefined> {
    return this.inTurn(async () => {
      const tokens = await this.all();
      const revoked = tokens.find((token) => token.name === name);
      await this.save(tokens.filter((token) => token !== revoked));
      return revoked?.secret;
    });
  }

  async holders(): Promise<Holder[]> {
    return (await this.inTurn(() => this.all())).map(({ name, capabilities }) => ({ name, capabilities }));
  }

  async holderOf(digest: string): Promise<Holder | undefined> {
    return (await this.inTurn(() => this.all())).find(({ secret }) => digestOf(secret) === digest);
  }

  /** Call it when the vault has changed, which another window may have done. */
  refresh(): void {
    void this.inTurn(async () => {
      this.cached = undefined;
    });
  }

  private async all(): Promise<Token[]> {
    this.cached ??= z.array(tokenSchema).parse(JSON.parse((await this.vault.read()) ?? "[]"));
    return this.cached;
  }

  private async save(tokens: Token[]): Promise<void> {
    await this.vault.write(JSON.stringify(tokens));
    this.cached = tokens;
  }
}
