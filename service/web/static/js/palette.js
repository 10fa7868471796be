/** The colours of theme.css, for what is drawn on a canvas. */

/** @typedef {number[]} Rgb */
/** @typedef {ReturnType<typeof readPalette>} Palette */

export function readPalette() {
  // light-dark() is resolved only in a standard property, not in a custom one.
  const probe = document.body.appendChild(document.createElement("span"));
  /** @param {string} name */
  const read = (name) => {
    probe.style.color = `var(--${name})`;
    return (getComputedStyle(probe).color.match(/[\d.]+/g) ?? []).slice(0, 3).map(Number);
  };
  /**
   * @param {string} name
   * @param {number} length
   */
  const readAll = (name, length) => Array.from({ length }, (_, i) => read(`${name}-${i + 1}`));
  const palette = {
    ink: read("ink"),
    muted: read("muted"),
    faint: read("faint"),
    danger: read("danger"),
    open: read("open"),
    wall: read("wall"),
    sparseWall: read("sparse-wall"),
    street: read("street"),
    mainRoad: read("main-road"),
    congested: read("congested"),
    waypoint: read("waypoint"),
    unavoidable: read("unavoidable"),
    ties: readAll("tie", 6),
    front: readAll("front", 5),
    weight: readAll("weight", 2),
    usage: readAll("usage", 3),
  };
  probe.remove();
  return palette;
}

/**
 * The colour at `place`, from 0 to 1, along evenly spaced stops.
 * @param {Rgb[]} stops
 * @param {number} place
 */
export function blend(stops, place) {
  const along = place * (stops.length - 1);
  const low = Math.min(Math.floor(along), stops.length - 2);
  return stops[low].map((channel, i) => Math.round(channel + (stops[low + 1][i] - channel) * (along - low)));
}

/**
 * @param {Rgb} colour
 * @param {number} [opacity]
 */
export function css(colour, opacity = 1) {
  return `rgb(${colour.join(" ")} / ${opacity})`;
}

/**
 * The colour of a point of the front, the same on the map, in the chart and in the table.
 * @param {Palette} palette
 * @param {number} point
 * @param {number} size of the front
 */
export function pointColour(palette, point, size) {
  return css(blend(palette.front, size > 1 ? point / (size - 1) : 0.25));
}

/** @param {Rgb[]} stops */
export function gradient(stops) {
  return `linear-gradient(to right, ${stops.map((stop) => css(stop)).join()})`;
}

/**
 * Shares are raised to this power, which puts the typical one near the middle of the colour scale.
 * @param {{typical: number}} usage
 */
export function usagePower({ typical }) {
  return Math.log(0.55) / Math.log(Math.min(typical, 0.5));
}
