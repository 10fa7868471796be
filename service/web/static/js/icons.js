/** Line icons on a grid of 20 by 20. */

import { svg } from "./dom.js";

/** @type {Record<string, string>} */
const PATHS = {
  close: "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14M5.1 5.1l9.8 9.8",
  wall: "M3 4h14v12H3zM3 8h14M3 12h14M10 4v4M6.5 8v4M13.5 8v4M10 12v4",
  erase: "M8 16h9M8 16H6l-3-3.5L11.5 4 17 9.5 10.5 16M7 8.5l5.5 5.5",
  congest: "M4 4h12v12H4zM4 10l6-6M4 16 16 4M10 16l6-6",
  weigh: "M10 3l7 4-7 4-7-4zM3 10.5l7 4 7-4M3 13.5l7 4 7-4",
  waypoint: "M10 3l7 7-7 7-7-7z",
  start: "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14M8.5 7.2l4.3 2.8-4.3 2.8z",
  goal: "M5 17V3M5 4h11l-2.5 3.5L16 11H5",
  goals: "M4 17V3M4 4h10l-2 3 2 3H4M14 12.5v5M11.5 15h5",
  lane: "M3 10h13M11.5 5.5 16 10l-4.5 4.5",
  undo: "M7 4 3.5 7.5 7 11M3.5 7.5H12a4.25 4.25 0 0 1 0 8.5H8",
  redo: "M13 4l3.5 3.5L13 11M16.5 7.5H8a4.25 4.25 0 0 0 0 8.5h4",
  plus: "M10 4.5v11M4.5 10h11",
  minus: "M4.5 10h11",
  fit: "M4 8V4h4M12 4h4v4M16 12v4h-4M8 16H4v-4",
  left: "M12 5l-5 5 5 5",
  right: "M8 5l5 5-5 5",
  cross: "M5.5 5.5l9 9M14.5 5.5l-9 9",
  check: "M4.5 10.5l3.7 3.7 7.3-8",
  warning: "M10 3l7.5 13.5h-15zM10 8.5v3.5M10 14.3v.01",
  map: "M3 5l4.7-1.5 4.6 1.5L17 3.5V15l-4.7 1.5L7.7 15 3 16.5zM7.7 3.5V15M12.3 5v11.5",
  clock: "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14M10 6v4.2l2.8 1.6",
  code: "M7 6l-4 4 4 4M13 6l4 4-4 4",
  key: "M6.5 10a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7M9 11l7.5-7.5M14 6l2.3 2.3",
  theme: "M16.5 12A7 7 0 0 1 8 3.5a7 7 0 1 0 8.5 8.5",
  link: "M8.5 11.5l3-3M9 6l1.5-1.5a3.5 3.5 0 0 1 5 5L14 11M11 14l-1.5 1.5a3.5 3.5 0 0 1-5-5L6 9",
  download: "M10 3.5v9M6.5 9l3.5 3.5L13.5 9M4 16h12",
  upload: "M10 12.5v-9M6.5 7 10 3.5 13.5 7M4 16h12",
  bin: "M4 6h12M8 6V4h4v2M5.5 6l.7 10.5h7.6L14.5 6",
};

/** @param {string} name */
export function icon(name) {
  return svg("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": true }, svg("path", { d: PATHS[name] }));
}

/** Put its icon into each element of index.html that names one. */
export function mountIcons() {
  for (const element of document.querySelectorAll("[data-icon]")) {
    element.prepend(icon(element.getAttribute("data-icon") ?? ""));
  }
}
