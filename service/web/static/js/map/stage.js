/** The map's canvas: holds the camera, and draws a frame when something has changed. */

/** @import { Spot } from "../draft/kind.js" */
/** @import { Scene } from "../jobs/scene.js" */
/** @import { Camera } from "./camera.js" */

import { find, freshContext } from "../dom.js";
import { areAlike, contains } from "../draft/draft.js";
import { alternativeLines } from "../jobs/scene.js";
import { css } from "../palette.js";
import { state, watch } from "../state.js";
import { centreOf, fitted, panned, zoomed } from "./camera.js";
import { cornerCount } from "./lines.js";
import { drawFault, drawQuery } from "./markers.js";
import { drawPicture } from "./picture.js";

// Routes with more corners are slow to draw: while the camera moves, their last picture is scaled instead.
const QUICK_CORNERS = 600;
const REST_MILLISECONDS = 120;

export class Stage {
  canvas = find("map", HTMLCanvasElement);
  camera = fitted(state.draft.map, 1, 1);
  #isFitted = true;
  #frame = 0;
  #restTimer = 0;
  #isMoving = false;
  #routes = { picture: document.createElement("canvas"), camera: this.camera, isStale: true, isQuick: true };

  constructor() {
    new ResizeObserver(() => this.#resize()).observe(this.canvas);
    let { draft, opened } = state;
    watch(["draft", "opened"], () => {
      if (opened !== state.opened || !areAlike(draft, state.draft)) this.fit();
      ({ draft, opened } = state);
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
    this.#move(fitted(state.draft.map, this.canvas.clientWidth, this.canvas.clientHeight));
    this.#isFitted = true;
  }

  /** @param {number[]} shift in pixels */
  pan(shift) {
    this.#move(panned(this.camera, state.draft.map, shift));
  }

  /**
   * @param {number} factor
   * @param {number[]} [place] on the canvas that stays where it is
   */
  zoom(factor, place = [this.camera.width / 2, this.camera.height / 2]) {
    this.#move(zoomed(this.camera, state.draft.map, factor, place));
  }

  /**
   * Bring a spot to the middle, if it is out of view.
   * @param {Spot} spot
   */
  reveal(spot) {
    const { width, height } = this.camera;
    const [x, y] = centreOf(this.camera, spot);
    if (contains(state.draft.map, spot) && (x < 0 || y < 0 || x > width || y > height)) {
      this.pan([width / 2 - x, height / 2 - y]);
    }
  }

  /** @param {Camera} camera */
  #move(camera) {
    this.camera = camera;
    this.#isFitted = false;
    this.#isMoving = true;
    this.#routes.isStale ||= this.#routes.isQuick;
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => {
      this.#isMoving = false;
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
    draft.kind.drawMap(context, camera, draft, this.#isMoving);
    if (scene) {
      context.globalAlpha = spotlight || scene.answer.draft !== draft ? 0.25 : 1;
      this.#drawRoutes(context, scene);
      context.globalAlpha = 1;
      if (spotlight)
        draft.kind.drawLines(
          context,
          camera,
          [{ ...spotlight, lane: 0 }],
          css(spotlight.isAlternative ? palette.open : palette.ink),
        );
    }
    drawQuery(context, camera, draft, palette);
    if (notice?.cell) drawFault(context, camera, notice.cell, palette);
    if (cursor) draft.kind.drawCursor(context, camera, draft, cursor);
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Scene} scene
   */
  #drawRoutes(context, { answer, lines, usage, isHeatMap }) {
    const { camera } = this;
    const routes = this.#routes;
    if (routes.isStale) {
      const { kind, map } = answer.draft;
      const sheet = freshContext(routes.picture, camera.width, camera.height);
      kind.drawLines(sheet, camera, alternativeLines(answer));
      kind.drawLines(sheet, camera, lines);
      if (usage && isHeatMap) kind.drawUnavoidable(sheet, camera, map, usage.unavoidable);
      Object.assign(routes, { camera, isStale: false, isQuick: cornerCount(lines) <= QUICK_CORNERS });
    }
    drawPicture(context, camera, routes);
  }
}
