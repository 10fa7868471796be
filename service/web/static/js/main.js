/** Starts the page. */

import { get } from "./api.js";
import { mountJobsDialog } from "./dialogs/jobs.js";
import { mountKeyDialog } from "./dialogs/key.js";
import { mountLayerDialog } from "./dialogs/layer.js";
import { mountMapsDialog } from "./dialogs/maps.js";
import { mountReadingDialog } from "./dialogs/reading.js";
import { mountUpload } from "./dialogs/upload.js";
import { mountChart } from "./front/chart.js";
import { mountTable } from "./front/table.js";
import { blankDraft } from "./grids/kind.js";
import { mountIcons } from "./icons.js";
import { loadLibrary } from "./jobs/library.js";
import { openAddress } from "./jobs/opening.js";
import { mountScene } from "./jobs/scene.js";
import { mountSolving } from "./jobs/solving.js";
import { mountKeyboard } from "./map/keyboard.js";
import { mountLegend } from "./map/legend.js";
import { mountPointer } from "./map/pointer.js";
import { mountReadout } from "./map/readout.js";
import { Stage } from "./map/stage.js";
import { mountToolbar } from "./map/toolbar.js";
import { mountNotice, report } from "./notice.js";
import { mountAlternatives } from "./panels/alternatives.js";
import { mountGallery } from "./panels/gallery.js";
import { mountMapCard } from "./panels/map-card.js";
import { mountParts } from "./panels/parts.js";
import { mountProgress } from "./panels/progress.js";
import { mountQuery } from "./panels/query.js";
import { mountRouteBar } from "./panels/route-bar.js";
import { mountSharing } from "./panels/sharing.js";
import { mountShortlist } from "./panels/shortlist.js";
import { mountSummary } from "./panels/summary.js";
import { mountRoadFile } from "./roads/file.js";
import { mountIdFields } from "./roads/id-fields.js";
import { update } from "./state.js";
import { mountTheme } from "./theme.js";

update({ draft: blankDraft(1, 1) });

mountIcons();
mountTheme();
mountNotice();
mountSolving();
mountScene();

const stage = new Stage();
mountPointer(stage);
mountKeyboard(stage);
mountToolbar(stage);
mountReadout();
mountLegend();

mountParts();
mountMapCard();
mountRoadFile();
mountIdFields();
mountQuery();
mountProgress();
mountSummary();
mountShortlist();
mountChart();
mountTable();
mountGallery();
mountRouteBar();
mountAlternatives();
mountSharing();

mountKeyDialog(start);
mountMapsDialog();
mountUpload();
mountReadingDialog();
mountLayerDialog();
mountJobsDialog();

addEventListener("hashchange", () => openAddress().catch(report));
start();

async function start() {
  try {
    const { algorithms } = await get("v1/algorithms");
    update({ algorithms });
    await loadLibrary();
    await openAddress();
  } catch (error) {
    report(error);
  }
}
