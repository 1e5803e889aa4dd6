// dist/sojourn-embed.js

import { SojournLab } from "./lab.js";

// A course page may include the script once for each lab.
if (!customElements.get("sojourn-lab")) customElements.define("sojourn-lab", SojournLab);
