import fc from "fast-check";
import { isLong } from "../support/long";

export const seed = Number(process.env.JIDOKA_SEED ?? 1);
/** How many times as long as the usual run this one is. */
export const length = isLong ? 10 : 1;

/** The same choices for the same seed. What they meet still depends on timing. */
export function seededChoices() {
  const numbers = (function* () {
    for (let batch = 0; ; batch++) yield* fc.sample(fc.noBias(fc.nat()), { seed: seed + 1000 * batch, numRuns: 2000 });
  })();
  const below = (limit: number): number => (numbers.next().value as number) % limit;
  return { below, oneOf: <T>(items: T[]): T | undefined => items[below(items.length)] };
}
