import appointments from "../../examples/appointments.json";
import atmMultiplexer from "../../examples/atm-multiplexer.json";
import burstyTraffic from "../../examples/bursty-traffic.json";
import byteBuffer from "../../examples/byte-buffer.json";
import firstLecture from "../../examples/first-lecture.json";
import fixedService from "../../examples/fixed-service.json";
import heavyTail from "../../examples/heavy-tail.json";
import phases from "../../examples/phases.json";
import repairShop from "../../examples/repair-shop.json";
import routerBuffer from "../../examples/router-buffer.json";
import serverPool from "../../examples/server-pool.json";
import shuttle from "../../examples/shuttle.json";
import sleepingRadio from "../../examples/sleeping-radio.json";
import supportLine from "../../examples/support-line.json";
import trunkGroup from "../../examples/trunk-group.json";
import variableService from "../../examples/variable-service.json";

export const FIRST_EXAMPLE = supportLine;

/** Links and embeds name these, so an id stays for good. */
export const EXAMPLES = new Map<string, { title: string; description: string }>([
  ["support-line", supportLine],
  ["trunk-group", trunkGroup],
  ["router-buffer", routerBuffer],
  ["server-pool", serverPool],
  ["repair-shop", repairShop],
  ["first-lecture", firstLecture],
  ["variable-service", variableService],
  ["heavy-tail", heavyTail],
  ["fixed-service", fixedService],
  ["appointments", appointments],
  ["shuttle", shuttle],
  ["sleeping-radio", sleepingRadio],
  ["bursty-traffic", burstyTraffic],
  ["phases", phases],
  ["byte-buffer", byteBuffer],
  ["atm-multiplexer", atmMultiplexer],
]);
