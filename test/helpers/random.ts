export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(next() * limit);
  const shuffled = (items) =>
    items
      .map((item) => [next(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  return {
    below,
    shuffled,
    chance: (probability) => next() < probability,
    pick: (items) => items[below(items.length)],
    some: (items, least, most) => shuffled(items).slice(0, least + below(most - least + 1)),
  };
}

/** `SEEDS=100 npm test` runs each property a hundred times as often. */
export const seeds = (count) => Array.from({ length: count * Number(process.env.SEEDS ?? 1) }, (_, seed) => seed);
