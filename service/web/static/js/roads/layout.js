/** Positions for a small network that has none, by stress majorization: nodes lie about as far apart as their hops. */

const ROUNDS = 60;
const GOLDEN_ANGLE = 2.399963;

/**
 * The same network always gets the same layout.
 * @param {number} count of the nodes
 * @param {number[][]} ends of each edge
 */
export function layOut(count, ends) {
  const hops = allHops(count, ends);
  // Begin with the hops from two pairs of distant nodes as coordinates, nudged so that no two nodes coincide.
  /** @param {(node: number) => number} score */
  const best = (score) => hops[hops.reduce((most, _, node) => (score(node) > score(most) ? node : most), 0)];
  const west = best((node) => -hops[0][node]);
  const east = best((node) => west[node]);
  const north = best((node) => Math.min(west[node], east[node]));
  const south = best((node) => Math.min(west[node], east[node]) + north[node]);
  const xs = hops.map((_, node) => (west[node] - east[node]) / 2 + 0.2 * Math.cos(node * GOLDEN_ANGLE));
  const ys = hops.map((_, node) => (south[node] - north[node]) / 2 + 0.2 * Math.sin(node * GOLDEN_ANGLE));
  for (let round = 0; round < ROUNDS && count > 1; round++) {
    for (let node = 0; node < count; node++) {
      let [x, y, total] = [0, 0, 0];
      for (let other = 0; other < count; other++) {
        if (other === node) continue;
        const across = xs[node] - xs[other];
        const up = ys[node] - ys[other];
        const stretch = hops[node][other] / (Math.sqrt(across * across + up * up) || 1);
        const weight = 1 / hops[node][other] ** 2;
        x += weight * (xs[other] + across * stretch);
        y += weight * (ys[other] + up * stretch);
        total += weight;
      }
      [xs[node], ys[node]] = [x / total, y / total];
    }
  }
  return xs.map((x, node) => [x, ys[node]]);
}

/**
 * The hops between all pairs of nodes, whichever way the edges run. Unconnected ones count as just beyond the farthest.
 * @param {number} count
 * @param {number[][]} ends
 */
function allHops(count, ends) {
  const neighbours = Array.from({ length: count }, () => /** @type {Set<number>} */ (new Set()));
  for (const [tail, head] of ends) {
    neighbours[tail].add(head);
    neighbours[head].add(tail);
  }
  let farthest = 0;
  const rows = neighbours.map((_, source) => {
    const row = new Int32Array(count).fill(-1);
    row[source] = 0;
    const queue = [source];
    for (const node of queue) {
      for (const next of neighbours[node]) {
        if (row[next] >= 0) continue;
        row[next] = row[node] + 1;
        farthest = Math.max(farthest, row[next]);
        queue.push(next);
      }
    }
    return row;
  });
  return rows.map((row) => row.map((hops) => (hops < 0 ? farthest + 1 : hops)));
}
