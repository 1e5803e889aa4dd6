// SCORM 1.2: the package, and the little that its page must say to a learning platform.

import { strToU8, zipSync } from "fflate";
import { escapedHtml, fitForXml } from "../export/files.js";
import type { SojournLab } from "../lab.js";

const STATUS = "cmi.core.lesson_status";

export function scormPackage(title: string, page: string): Uint8Array<ArrayBuffer> {
  const name = escapedHtml(fitForXml(title.slice(0, 200))) || "Sojourn";
  const manifest = `<?xml version="1.0" encoding="UTF-8"?>
<manifest identifier="sojourn-${Date.now()}" version="1" xmlns="http://www.imsproject.org/xsd/imscp_rootv1p1p2" xmlns:adlcp="http://www.adlnet.org/xsd/adlcp_rootv1p2">
  <metadata><schema>ADL SCORM</schema><schemaversion>1.2</schemaversion></metadata>
  <organizations default="course">
    <organization identifier="course">
      <title>${name}</title>
      <item identifier="item" identifierref="page"><title>${name}</title></item>
    </organization>
  </organizations>
  <resources>
    <resource identifier="page" type="webcontent" adlcp:scormtype="sco" href="index.html"><file href="index.html"/></resource>
  </resources>
</manifest>
`;
  return new Uint8Array(zipSync({ "imsmanifest.xml": strToU8(manifest), "index.html": strToU8(page) }));
}

/** The SCORM 1.2 interface of a learning platform. */
interface Platform {
  LMSInitialize(nothing: ""): string;
  LMSGetValue(name: string): string;
  LMSSetValue(name: string, value: string): string;
  LMSCommit(nothing: ""): string;
  LMSFinish(nothing: ""): string;
}

/** The standard puts it on a window above this one, or above the one that opened it. */
function findPlatform(from: Window | null): Platform | undefined {
  try {
    if (!from) return undefined;
    return (from as Window & { API?: Platform }).API ?? findPlatform(from.parent === from ? null : from.parent);
  } catch {
    return undefined;
  }
}

/** There is nothing to score, so the activity is complete once it has shown an answer: under Predict first, after a guess. */
export function reportToPlatform(lab: SojournLab): void {
  const platform = findPlatform(window) ?? findPlatform(window.opener);
  if (String(platform?.LMSInitialize("")) !== "true") return;
  const report = (status: string) => {
    platform?.LMSSetValue(STATUS, status);
    platform?.LMSCommit("");
  };
  // A platform completes an activity that ends with no status at all.
  if (platform?.LMSGetValue(STATUS) === "not attempted") report("incomplete");
  const watcher = {
    hostUpdated: () => {
      if (!lab.bench?.answer.value || lab.bench.prediction.isHiding) return;
      lab.removeController(watcher);
      report("completed");
    },
  };
  lab.addController(watcher);
  addEventListener("pagehide", () => platform?.LMSFinish(""), { once: true });
}
