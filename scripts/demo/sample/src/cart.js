import { sum } from "money";

export function total(items) {
  return sum(items.map(({ cents, quantity }) => cents * quantity));
}
