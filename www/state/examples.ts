import aloha from "../../examples/aloha.json";
import alohaBacklog from "../../examples/aloha-backlog.json";
import appointments from "../../examples/appointments.json";
import atmMultiplexer from "../../examples/atm-multiplexer.json";
import blockingLine from "../../examples/blocking-line.json";
import burstyStream from "../../examples/bursty-stream.json";
import burstyTraffic from "../../examples/bursty-traffic.json";
import busySignal from "../../examples/busy-signal.json";
import byteBuffer from "../../examples/byte-buffer.json";
import capacityAssignment from "../../examples/capacity-assignment.json";
import cdma from "../../examples/cdma.json";
import csma from "../../examples/csma.json";
import diffserv from "../../examples/diffserv.json";
import ethernet from "../../examples/ethernet.json";
import firstLecture from "../../examples/first-lecture.json";
import fixedService from "../../examples/fixed-service.json";
import gamblersRuin from "../../examples/gamblers-ruin.json";
import gilbertElliott from "../../examples/gilbert-elliott.json";
import guardChannels from "../../examples/guard-channels.json";
import heavyTail from "../../examples/heavy-tail.json";
import hospitalBeds from "../../examples/hospital-beds.json";
import lunchHour from "../../examples/lunch-hour.json";
import mplsPath from "../../examples/mpls-path.json";
import multiRate from "../../examples/multi-rate.json";
import oneLaw from "../../examples/one-law.json";
import overflow from "../../examples/overflow.json";
import ownChain from "../../examples/own-chain.json";
import ownNetwork from "../../examples/own-network.json";
import phases from "../../examples/phases.json";
import policer from "../../examples/policer.json";
import prma from "../../examples/prma.json";
import redialling from "../../examples/redialling.json";
import redundantPair from "../../examples/redundant-pair.json";
import repairShop from "../../examples/repair-shop.json";
import reservationAloha from "../../examples/reservation-aloha.json";
import retryStorm from "../../examples/retry-storm.json";
import routerBuffer from "../../examples/router-buffer.json";
import serverPool from "../../examples/server-pool.json";
import shuttle from "../../examples/shuttle.json";
import sleepingRadio from "../../examples/sleeping-radio.json";
import supportLine from "../../examples/support-line.json";
import tdma from "../../examples/tdma.json";
import threeTier from "../../examples/three-tier.json";
import tokenRing from "../../examples/token-ring.json";
import triage from "../../examples/triage.json";
import trunkGroup from "../../examples/trunk-group.json";
import twoChoices from "../../examples/two-choices.json";
import twoFlows from "../../examples/two-flows.json";
import twoLinks from "../../examples/two-links.json";
import twoQueues from "../../examples/two-queues.json";
import variableService from "../../examples/variable-service.json";
import weather from "../../examples/weather.json";
import wifi from "../../examples/wifi.json";
import worstCase from "../../examples/worst-case.json";

export const FIRST_EXAMPLE = supportLine;

/** Links and embeds name these, so an id stays for good. */
export const EXAMPLES = new Map<string, { title: string; description: string }>([
  ["support-line", supportLine],
  ["trunk-group", trunkGroup],
  ["router-buffer", routerBuffer],
  ["server-pool", serverPool],
  ["repair-shop", repairShop],
  ["first-lecture", firstLecture],
  ["lunch-hour", lunchHour],
  ["hospital-beds", hospitalBeds],
  ["retry-storm", retryStorm],
  ["two-choices", twoChoices],
  ["busy-signal", busySignal],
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
  ["diffserv", diffserv],
  ["two-flows", twoFlows],
  ["policer", policer],
  ["triage", triage],
  ["three-tier", threeTier],
  ["mpls-path", mplsPath],
  ["blocking-line", blockingLine],
  ["capacity-assignment", capacityAssignment],
  ["worst-case", worstCase],
  ["own-network", ownNetwork],
  ["multi-rate", multiRate],
  ["guard-channels", guardChannels],
  ["overflow", overflow],
  ["two-links", twoLinks],
  ["redialling", redialling],
  ["aloha", aloha],
  ["aloha-backlog", alohaBacklog],
  ["csma", csma],
  ["ethernet", ethernet],
  ["wifi", wifi],
  ["token-ring", tokenRing],
  ["reservation-aloha", reservationAloha],
  ["prma", prma],
  ["tdma", tdma],
  ["cdma", cdma],
  ["weather", weather],
  ["gamblers-ruin", gamblersRuin],
  ["redundant-pair", redundantPair],
  ["gilbert-elliott", gilbertElliott],
  ["two-queues", twoQueues],
  ["own-chain", ownChain],
  ["one-law", oneLaw],
  ["bursty-stream", burstyStream],
]);
