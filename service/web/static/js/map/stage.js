/** The map's canvas: holds the camera, and draws a frame when something has changed. */

/** @import { Cell } from "../contract.js" */
/** @import { Grid } from "../draft/grid.js" */
/** @import { Scene } from "../jobs/scene.js" */
/** @import { Camera } from "./camera.js" */

import { find, freshContext } from "../dom.js";
import { contains } from "../draft/grid.js";
import { TOOLS } from "../draft/tools.js";
import { alternativeLines } from "../jobs/scene.js";
import { css } from "../palette.js";
import { state, watch } from "../state.js";
import { centreOf, fitted, panned, zoomed } from "./camera.js";
import { drawGround } from "./ground.js";
import { cornerCount, drawLines } from "./lines.js";
import { drawCursor, drawFault, drawQuery, drawUnavoidable } from "./markers.js";
import { paintCoarseUsage, paintGround } from "./shades.js";

// Routes with more corners are slow to draw: while the camera moves, their last picture is scaled instead.
const QUICK_CORNERS = 600;
const REST_MILLISECONDS = 120;

export class Stage {
  canvas = find("map", HTMLCanvasElement);
  camera = fitted(state.draft.grid, 1, 1);
  #isFitted = true;
  #frame = 0;
  #restTimer = 0;
  #ground = {
    bitmap: document.createElement("canvas"),
    coarse: /** @type {HTMLCanvasElement | null} */ (null),
    isStale: true,
  };
  #routes = { picture: document.createElement("canvas"), camera: this.camera, isStale: true, isQuick: true };

  constructor() {
    new ResizeObserver(() => this.#resize()).observe(this.canvas);
    let size = "";
    watch(["draft", "opened"], () => {
      const now = [state.opened, state.draft.grid.width, state.draft.grid.height].join();
      if (now !== size) this.fit();
      size = now;
    });
    watch(["draft", "sketch", "layer", "scene", "palette"], () => {
      this.#ground.isStale = true;
    });
    watch(["scene"], () => {
      this.#routes.isStale = true;
    });
    watch(["notice"], () => state.notice?.cell && this.reveal(state.notice.cell));
    watch(["draft", "sketch", "layer", "scene", "palette", "spotlight", "cursor", "notice", "tool", "brush"], () =>
      this.#redraw(),
    );
  }

  fit() {
    this.#move(fitted(state.draft.grid, this.canvas.clientWidth, this.canvas.clientHeight));
    this.#isFitted = true;
  }

  /** @param {number[]} shift in pixels */
  pan(shift) {
    this.#move(panned(this.camera, state.draft.grid, shift));
  }

  /**
   * @param {number} factor
   * @param {number[]} [place] on the canvas that stays where it is
   */
  zoom(factor, place = [this.camera.width / 2, this.camera.height / 2]) {
    this.#move(zoomed(this.camera, state.draft.grid, factor, place));
  }

  /**
   * Bring a cell to the middle, if it is out of view.
   * @param {Cell} cell
   */
  reveal(cell) {
    const { width, height } = this.camera;
    const [x, y] = centreOf(this.camera, cell);
    if (contains(state.draft.grid, cell) && (x < 0 || y < 0 || x > width || y > height)) {
      this.pan([width / 2 - x, height / 2 - y]);
    }
  }

  /** @param {Camera} camera */
  #move(camera) {
    this.camera = camera;
    this.#isFitted = false;
    this.#routes.isStale ||= this.#routes.isQuick;
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => {
      this.#routes.isStale ||= this.#routes.camera !== this.camera;
      this.#redraw();
    }, REST_MILLISECONDS);
    this.#redraw();
  }

  #resize() {
    if (this.#isFitted) this.fit();
    else this.#move({ ...this.camera, width: this.canvas.clientWidth, height: this.canvas.clientHeight });
    this.#draw(); // at once, or the old picture would show stretched for a frame
  }

  #redraw() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#draw();
    });
  }

  #draw() {
    const { camera } = this;
    const { palette, scene, spotlight, cursor, notice } = state;
    const draft = state.sketch ?? state.draft;
    const context = freshContext(this.canvas, camera.width, camera.height);
    if (!state.opened) return;
    if (this.#ground.isStale) this.#paintGround(draft.grid);
    drawGround(context, camera, draft.grid, this.#ground, palette);
    if (scene) {
      context.globalAlpha = spotlight || scene.answer.draft !== draft ? 0.25 : 1;
      this.#drawRoutes(context, scene);
      context.globalAlpha = 1;
      if (spotlight)
        drawLines(
          context,
          camera,
          [{ ...spotlight, lane: 0 }],
          css(spotlight.isAlternative ? palette.open : palette.ink),
        );
    }
    drawQuery(context, camera, draft.query, palette);
    if (notice?.cell) drawFault(context, camera, notice.cell, palette);
    if (cursor) drawCursor(context, camera, cursor, TOOLS[state.tool].paints ? state.brush : 1, palette);
  }

  /** @param {Grid} grid */
  #paintGround(grid) {
    const { palette, layer, scene } = state;
    const ground = this.#ground;
    paintGround(ground.bitmap, grid, palette, layer, scene);
    ground.coarse = null;
    ground.isStale = false;
    // Only for the solved grid: the coarse bitmap would hide a wall that is being drawn.
    if (!(scene?.isHeatMap && scene.usage && scene.answer.draft.grid === grid)) return;
    ground.coarse = document.createElement("canvas");
    paintCoarseUsage(ground.coarse, grid, palette, scene.usage);
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Scene} scene
   */
  #drawRoutes(context, { answer, lines, usage, isHeatMap }) {
    const { camera } = this;
    const routes = this.#routes;
    if (routes.isStale) {
      const sheet = freshContext(routes.picture, camera.width, camera.height);
      drawLines(sheet, camera, alternativeLines(answer));
      drawLines(sheet, camera, lines);
      if (usage && isHeatMap) drawUnavoidable(sheet, camera, usage.unavoidable, state.palette);
      Object.assign(routes, { camera, isStale: false, isQuick: cornerCount(lines) <= QUICK_CORNERS });
    }
    const { left, top, scale, width, height } = routes.camera;
    const growth = camera.scale / scale;
    context.imageSmoothingEnabled = routes.camera === camera;
    context.drawImage(
      routes.picture,
      camera.left - left * growth,
      camera.top - top * growth,
      width * growth,
      height * growth,
    );
  }
}
