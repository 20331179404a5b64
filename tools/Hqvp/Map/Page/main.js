import { drawEvents } from './events.js';
import { drawGoal, enableGoal } from './goal.js';
import { drawInspector, enableInspector } from './inspector.js';
import { enableKeyboard } from './keyboard.js';
import { drawPlots, watchPlotSizes } from './plots.js';
import { enablePointer } from './pointer.js';
import { drawRoster, enableRoster } from './roster.js';
import { drawRulers } from './rulers.js';
import { drawScene } from './scene.js';
import { drawSelection, enableLayerSwitches } from './selection.js';
import { onRedraw } from './state.js';
import { drawStatus } from './status.js';
import { followServer } from './stream.js';
import { updateView, watchSize } from './view.js';

onRedraw(updateView, drawScene, drawSelection, drawEvents, drawRulers);
onRedraw(drawStatus, drawGoal, drawPlots, drawInspector, drawRoster);

enablePointer();
enableKeyboard();
enableLayerSwitches();
enableRoster();
enableInspector();
enableGoal();
watchSize();
watchPlotSizes();
followServer();
