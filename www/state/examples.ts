import firstLecture from "../../examples/first-lecture.json";
import repairShop from "../../examples/repair-shop.json";
import routerBuffer from "../../examples/router-buffer.json";
import serverPool from "../../examples/server-pool.json";
import supportLine from "../../examples/support-line.json";
import trunkGroup from "../../examples/trunk-group.json";

export const FIRST_EXAMPLE = supportLine;

/** Links and embeds name these, so an id stays for good. */
export const EXAMPLES = new Map<string, { title: string; description: string }>([
  ["support-line", supportLine],
  ["trunk-group", trunkGroup],
  ["router-buffer", routerBuffer],
  ["server-pool", serverPool],
  ["repair-shop", repairShop],
  ["first-lecture", firstLecture],
]);
