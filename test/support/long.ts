export const isLong = process.env.JIDOKA_FAULTS === "long";

/** Of slow cases that take one path through the product, the usual run tries the first, and a long run all. */
export function slowCases<Case>(cases: Case[]): Case[] {
  return isLong ? cases : cases.slice(0, 1);
}
