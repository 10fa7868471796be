/** Numbers and names as people read them. Counts of routes are BigInts: they pass 2^53 in any open room. */

/** @import { Cell } from "./contract.js" */

const SCALES = ["million", "billion", "trillion"];
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const decimals = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });
const gaps = new Intl.NumberFormat("en", { style: "percent", maximumSignificantDigits: 2, roundingMode: "ceil" });

/**
 * All digits below a million; then "41.8 million"; from a thousand trillion on, "2.72 × 10²²".
 * @param {bigint} count
 */
export function formatCount(count) {
  if (count < 1_000_000n) return formatNumber(count);
  const digits = count.toString();
  const lead = Math.round(Number(digits.slice(0, 4)) / 10);
  const [mantissa, exponent] = lead === 1000 ? [100, digits.length] : [lead, digits.length - 1];
  const scale = SCALES[Math.floor(exponent / 3) - 2];
  if (scale) return `${(mantissa * 10 ** (exponent % 3)) / 100} ${scale}`;
  return `${mantissa / 100} × 10${[...String(exponent)].map((digit) => SUPERSCRIPTS[Number(digit)]).join("")}`;
}

/** @param {number | bigint} value */
export function formatNumber(value) {
  return decimals.format(value);
}

/**
 * For each column of costs, a format with as many decimals as its longest needs, so that they line up.
 * @param {{costs: number[]}[]} rows
 * @param {number} enough decimals: more are shown only to tell the costs apart
 */
export function columnFormats(rows, enough) {
  return (rows[0]?.costs ?? []).map((_, column) => {
    const values = [...new Set(rows.map(({ costs }) => costs[column]))];
    let places = 0;
    for (; places < 6; places++) {
      const rounded = values.map((value) => Number(value.toFixed(places)));
      if (places < enough ? rounded.every((value, i) => value === values[i]) : new Set(rounded).size === values.length)
        break;
    }
    return new Intl.NumberFormat("en", { minimumFractionDigits: places, maximumFractionDigits: places }).format;
  });
}

/**
 * "1 route", "2 routes".
 * @param {number | bigint} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${formatCount(BigInt(count))} ${plural(count, noun)}`;
}

/**
 * @param {number | bigint} count
 * @param {string} noun
 */
export function plural(count, noun) {
  return BigInt(count) === 1n ? noun : `${noun}s`;
}

/**
 * A share from 0 to 1, which reads 0% or 100% only when it is.
 * @param {number} share
 */
export function formatShare(share) {
  if (share > 0 && share < 0.0001) return "<0.01%";
  if (share < 1 && share > 0.99) return ">99%";
  return `${Number((share * 100).toPrecision(share === 1 ? 3 : 2))}%`;
}

/**
 * How many routes use a cell or a street. A share just under 1 rounds to 1, so only the server can say "every".
 * @param {number} share
 * @param {boolean} isUnavoidable
 */
export function formatUsage(share, isUnavoidable) {
  return isUnavoidable ? "on every route" : `${formatShare(Math.min(share, 0.999))} of routes`;
}

/**
 * A proven gap, to two digits and rounded up, so that it stays true.
 * @param {number} gap
 */
export function formatGap(gap) {
  return gaps.format(gap);
}

/**
 * "length 7, risk 0.5".
 * @param {string[]} objectives
 * @param {number[]} costs
 */
export function formatCosts(objectives, costs) {
  return objectives.map((name, column) => `${name} ${formatNumber(costs[column])}`).join(", ");
}

/** @param {Cell} cell */
export function formatCell([x, y]) {
  return `[${x}, ${y}]`;
}
