/** What is slow to draw is kept as a picture, which is moved and scaled while the camera moves. */

/** @import { Camera } from "./camera.js" */

/** @typedef {{picture: HTMLCanvasElement, camera: Camera}} Picture `camera` is the one that it was drawn with */

/**
 * The left, top, width and height of a picture on the canvas.
 * @param {Camera} camera
 * @param {Picture} picture
 * @returns {[number, number, number, number]}
 */
export function frameOf(camera, { camera: { left, top, scale, width, height } }) {
  const growth = camera.scale / scale;
  return [camera.left - left * growth, camera.top - top * growth, width * growth, height * growth];
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Picture} picture
 */
export function drawPicture(context, camera, picture) {
  context.imageSmoothingEnabled = picture.camera === camera;
  context.drawImage(picture.picture, ...frameOf(camera, picture));
}
