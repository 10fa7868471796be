/** Files that are chosen in the maps dialog, or dropped anywhere on the page. The server reads them. */

import { Problem } from "../api.js";
import { find } from "../dom.js";
import { nameOf, upload } from "../jobs/uploading.js";
import { report } from "../notice.js";
import { state, update } from "../state.js";
import { showReading } from "./reading.js";

const SETTLED_BY_OPTIONS = ["legend", "labels", "read_as", "invert"];

export function mountUpload() {
  find("upload-options").addEventListener("submit", (event) => event.preventDefault());
  const input = find("files", HTMLInputElement);
  input.addEventListener("change", () => {
    read([...(input.files ?? [])]);
    input.value = "";
  });
  /**
   * @param {DragEvent} event
   * @param {boolean} isOver
   */
  const track = (event, isOver) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", isOver);
  };
  addEventListener("dragover", (event) => track(event, true));
  addEventListener("dragleave", (event) => track(event, event.relatedTarget !== null));
  addEventListener("drop", (event) => {
    track(event, false);
    read([...(event.dataTransfer?.files ?? [])]);
  });
}

/**
 * Open the files' map. Where reading cells took a guess, or needs a choice, show how they are read.
 * @param {File[]} files
 */
async function read(files) {
  if (!files.length) return;
  const source = { files, options: new FormData(find("upload-options", HTMLFormElement)), legend: new Map() };
  update({ notice: { text: `Reading ${nameOf(source)}…` } });
  try {
    const { remarks } = await upload(source);
    if (remarks.length && state.draft.kind.parts(state.draft.map).includes("cells")) await showReading(source);
  } catch (error) {
    if (error instanceof Problem && SETTLED_BY_OPTIONS.includes(error.field ?? "")) return showReading(source);
    // The cell that an error names is in the file, not on the map shown.
    report(Object.assign(/** @type {Error} */ (error), { cell: undefined }));
  }
}
