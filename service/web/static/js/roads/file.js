/** The file that a road map was read from: the reader's remarks, and for OpenStreetMap, the way of travelling. */

import { fill, find, html } from "../dom.js";
import { storedIds } from "../draft/draft.js";
import { counted } from "../format.js";
import { isOpenStreetMap, nameOf, upload } from "../jobs/uploading.js";
import { report } from "../notice.js";
import { state, update, watch } from "../state.js";

export function mountRoadFile() {
  const [profiles, remarks] = [find("profiles", HTMLFormElement), find("file-remarks", HTMLDetailsElement)];
  const show = () => {
    const isShown = state.upload?.id === storedIds.get(state.draft.map); // undo may have gone back to another map
    const { source, remarks: texts = [] } = (isShown && state.upload) || {};
    profiles.hidden = !(source && isOpenStreetMap(source));
    Reflect.set(profiles.elements.namedItem("profile") ?? {}, "value", source?.options.get("profile") || "car");
    remarks.hidden = !texts.length;
    const summary = html("summary", {}, `${counted(texts.length, "remark")} about the file`);
    fill(
      remarks,
      summary,
      ...texts.map((text) => html("p", {}, source ? text.replace(`${nameOf(source)}: `, "") : text)),
    );
  };
  watch(["upload", "draft"], show);
  profiles.addEventListener("change", async () => {
    if (!state.upload) return;
    // A new list of files makes a further upload, where the same list would replace the last.
    const source = { ...state.upload.source, files: [...state.upload.source.files], options: new FormData(profiles) };
    // Positions mean the same on the other network. Its nodes, and so the closures, may differ.
    const { start, goal, furtherGoals, waypoints, waypoint_order, objectives } = state.draft.query;
    update({ notice: { text: `Reading ${nameOf(source)}…` } });
    await upload(source, { start, goal, furtherGoals, waypoints, waypoint_order, objectives }).catch(report);
    show();
  });
}
