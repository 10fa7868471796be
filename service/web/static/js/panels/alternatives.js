/** Near-optimal routes that go another way. */

import { fill, find, html } from "../dom.js";
import { columnFormats, formatShare } from "../format.js";
import { alternativeLines } from "../jobs/scene.js";
import { state, watch } from "../state.js";
import { spotlighting } from "./route-bar.js";

export function mountAlternatives() {
  watch(["answer", "palette"], () => {
    const { answer } = state;
    const alternatives = answer?.result.alternatives;
    find("alternatives").hidden = !alternatives?.length;
    if (!answer || !alternatives) return;
    const headings = ["#", ...answer.result.objectives, "overlap"].map((name) => html("th", { scope: "col" }, name));
    const formats = columnFormats(alternatives, answer.draft.kind.decimals(answer.draft.map));
    const rows = alternativeLines(answer).map((line, i) =>
      html(
        "tr",
        { tabindex: 0, ...spotlighting(line) },
        html("th", { scope: "row" }, html("span", { class: "swatch dashed" }), `${i + 1}`),
        ...line.costs.map((cost, column) => html("td", {}, formats[column](cost))),
        html("td", {}, formatShare(alternatives[i].overlap)),
      ),
    );
    fill(find("alternatives-table"), html("thead", {}, html("tr", {}, ...headings)), html("tbody", {}, ...rows));
  });
}
