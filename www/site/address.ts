// Keeps the scenario in the address. Only the site does this; an embedded lab never touches its host's.

import type { SojournLab } from "../lab.js";
import { pack } from "../state/link.js";
import { fromLink, type Opening } from "../state/opening.js";
import { JSON_DRAFT } from "../state/store.js";
import { whyNotKept } from "./library.js";
import { restored, stowed } from "./measurements.js";

/** WebKit throws after 100 changes of the address in 10 s. */
const LEAST_GAP_MS = 150;
/** Firefox takes no more. */
export const LONGEST_ADDRESS = 1_000_000;

/** The parts of the address beside the scenario, such as `embed`. */
export function flags(): string[] {
  return location.hash
    .slice(1)
    .split("&")
    .filter((part) => part && !/^(s|example)=/.test(part));
}

export function isHosted(): boolean {
  return location.protocol.startsWith("http");
}

export function ownAddress(): string {
  return location.href.replace(/#.*/s, "");
}

async function withMeasurements(fragment: string): Promise<Opening> {
  const opening = await fromLink(fragment);
  return opening.text === undefined ? opening : { text: await restored(opening.text) };
}

export function bindAddress(lab: SojournLab): void {
  /** What the address stands for. A link is left as it came, damaged or not, until the user changes something. */
  let written: string | undefined;
  /** The fragment as it was last read or written. Another is a link whose `hashchange` has not yet been heard. */
  let known = "";
  let isScheduled = false;
  let isReading = false;

  const state = () => {
    const draft = lab.bench?.store.drafts.get(JSON_DRAFT);
    return { text: lab.bench?.store.scenario.text, draft: draft?.refusal ? draft.text : undefined };
  };

  const read = async () => {
    known = location.hash;
    const fragment = known.slice(1);
    const { draft, first }: Record<string, unknown> = history.state ?? {};
    isReading = true;
    if (/(^|&)(s|example)=/.test(fragment)) await lab.open(() => withMeasurements(fragment));
    else await lab.openOwn();
    if (typeof first === "string" && lab.bench) lab.bench.store.first = first;
    if (typeof draft === "string") lab.bench?.store.open(draft);
    isReading = false;
    written = JSON.stringify(state());
  };

  const write = async () => {
    const { text, draft } = state();
    const now = JSON.stringify({ text, draft });
    if (text === undefined || isReading || now === written || lab.bench?.held) return;
    written = now;
    const short = await stowed(text).catch((fault) => {
      lab.bench?.tell(
        `A reload would lose these measured values, since ${whyNotKept(fault)}. Save the scenario as a file.`,
      );
    });
    if (short === undefined) return;
    const fragment = [`s=${await pack(short)}`, ...flags()].join("&");
    if (fragment.length > LONGEST_ADDRESS) {
      lab.bench?.tell("This scenario is too large for the address, so a reload would lose it. Save it as a file.");
      return;
    }
    if (written !== now || isReading || location.hash !== known) return;
    try {
      // JSON that is broken cannot be the address, so a reload finds it in the history. So does an embed's Start over.
      history.replaceState({ draft, first: lab.surround ? undefined : lab.bench?.store.first }, "", `#${fragment}`);
      known = location.hash;
    } catch {
      // A frame made from srcdoc has no address to change.
    }
  };

  const schedule = () => {
    if (isScheduled) return;
    isScheduled = true;
    setTimeout(() => {
      isScheduled = false;
      void write();
    }, LEAST_GAP_MS);
  };
  lab.addController({ hostUpdated: schedule });
  addEventListener("hashchange", read);
  void read();
}
