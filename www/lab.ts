// <sojourn-lab>: the whole workbench as one element.

import { html, LitElement, type PropertyValues, unsafeCSS } from "lit";
import type { Report } from "../js/generated/report.js";
import { toText } from "../js/refusal.js";
import { MissingAsset } from "./compute/assets.js";
import { loadCore } from "./compute/core.js";
import { usePool } from "./compute/pool.js";
import { layout, type Surround } from "./panels/layout.js";
import { LivePanel } from "./panels/live.js";
import { markStates } from "./panels/marks.js";
import { answerScenario, askWhatIsShown, rest } from "./state/asking.js";
import { FIRST_EXAMPLE } from "./state/examples.js";
import { type Opening, openingOf } from "./state/opening.js";
import { check, type Source, wordsIn } from "./state/scenario.js";
import { JSON_DRAFT } from "./state/store.js";
import { Workbench } from "./state/workbench.js";
import cards from "./styles/cards.css";
import controls from "./styles/controls.css";
import drawings from "./styles/drawings.css";
import flows from "./styles/flows.css";
import frame from "./styles/frame.css";
import network from "./styles/network.css";
import picker from "./styles/picker.css";
import schedule from "./styles/schedule.css";
import sketch from "./styles/sketch.css";
import teaching from "./styles/teaching.css";
import theme from "./styles/theme.css";
import { noteFocus } from "./widgets/focus.js";
import { offerHelp } from "./widgets/help.js";

/** The `<sojourn-lab>` element. */
export class SojournLab extends LitElement {
  static override styles = [
    theme,
    frame,
    controls,
    picker,
    cards,
    drawings,
    sketch,
    flows,
    network,
    schedule,
    teaching,
  ].map(unsafeCSS);
  static override properties = {
    example: {},
    src: {},
    show: {},
    sliders: {},
    predict: {},
  };

  declare example: string | null | undefined;
  declare src: string | null | undefined;
  declare show: string | null | undefined;
  declare sliders: string | null | undefined;
  declare predict: string | null | undefined;

  /** @internal */
  bench: Workbench | undefined;
  /** @internal */
  surround: Surround | undefined;
  private isPaused = false;
  private live: LivePanel | undefined;
  /** A scenario that was given before the core had loaded. */
  private given: unknown;
  private failure: string | undefined;
  private openings = 0;
  private isOnScreen = false;
  private keepFocus: (() => void) | undefined;
  private leavePool: (() => void) | undefined;
  private announced: { scenario?: string; report?: Report } = {};

  private readonly sight = new IntersectionObserver(
    (entries) => {
      this.isOnScreen = entries.at(-1)?.isIntersecting === true;
      this.requestUpdate();
    },
    { rootMargin: "100px" },
  );

  constructor() {
    super();
    // A property that was set before the element was defined would hide the accessor.
    if (!Object.hasOwn(this, "scenario")) return;
    const { scenario } = this;
    Reflect.deleteProperty(this, "scenario");
    this.scenario = scenario;
  }

  /** The scenario on display. It may be set to an object, or to JSON text. */
  get scenario(): Source | undefined {
    return structuredClone(this.given ?? this.bench?.store.scenario.source) as Source | undefined;
  }

  set scenario(scenario: unknown) {
    this.given = scenario;
    void this.open(async () => ({ text: toText(scenario) }));
  }

  /** The report on display. */
  get report(): Report | undefined {
    return this.announced.report;
  }

  /** @internal Stops all work, as on a slide that has been left. */
  pause(isPaused: boolean): void {
    if (isPaused !== this.isPaused) this.requestUpdate();
    this.isPaused = isPaused;
  }

  /** @internal Opens what the element itself holds or names. */
  openOwn(): Promise<void> {
    return this.given === undefined ? this.open(() => openingOf(this, false)) : Promise.resolve();
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.sight.observe(this);
    document.addEventListener("visibilitychange", this.redraw);
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.sight.disconnect();
    document.removeEventListener("visibilitychange", this.redraw);
    this.isOnScreen = false;
    if (this.bench) rest(this.bench);
    this.live?.free();
    this.leavePool?.();
    this.leavePool = undefined;
  }

  private readonly redraw = () => this.requestUpdate();

  /** @internal Of several openings under way, the last one counts. */
  async open(find: () => Promise<Opening>): Promise<void> {
    const turn = ++this.openings;
    try {
      await loadCore();
    } catch (fault) {
      this.failure = whyNoCore(fault);
      this.requestUpdate();
      return;
    }
    const { text, notice } = await find().catch((fault: Error): Opening => ({ notice: fault.message }));
    if (turn !== this.openings) return;
    const isFirst = !this.bench;
    this.bench ??= new Workbench(check(JSON.stringify(FIRST_EXAMPLE)), this.redraw);
    this.live ??= new LivePanel(this.bench, () => this.lightState());
    this.given = undefined;
    const isTaken = text !== undefined && this.bench.store.begin(text);
    if (isTaken) for (const part of [this.bench.sketch, this.bench.prediction]) part.startOver();
    if (isFirst) {
      this.bench.store.forgetPast();
      this.lookAgain();
    }
    const shown = isFirst ? "An example is shown in its place." : "The last scenario is still shown.";
    const trouble = isTaken
      ? undefined
      : (notice ?? "The scenario was refused; it is in the editor below, with the reason.");
    // Whoever set a scenario waits for its report, even if it is the one on display.
    if (isTaken && !this.bench.answer.isStale && this.bench.answer.answered?.scenario === answerScenario(this.bench))
      this.announced.report = undefined;
    this.bench.tell(trouble && `${trouble} ${shown}`);
    const error = this.bench.store.drafts.get(JSON_DRAFT)?.refusal;
    if (trouble)
      this.emit("refusal", {
        code: error?.code ?? "invalid",
        path: error?.path ?? "",
        message: error?.message ?? trouble,
      });
  }

  /** Labs that are still loading are small, so more of them are in view than will be once they are drawn. */
  private lookAgain(): void {
    this.isOnScreen = false;
    this.sight.disconnect();
    if (this.isConnected) this.sight.observe(this);
  }

  /** One redraw a frame, however many answers arrive in it. A hidden page has no frames, hence the timer. */
  protected override async scheduleUpdate(): Promise<void> {
    if (this.announced.scenario) await new Promise((done) => [requestAnimationFrame(done), setTimeout(done, 100)]);
    super.scheduleUpdate();
  }

  protected override willUpdate(changed: PropertyValues): void {
    const isRenamed = this.hasUpdated && (changed.has("example") || changed.has("src"));
    if (isRenamed || this.openings === 0) void this.open(() => openingOf(this, isRenamed && !changed.has("src")));
    if (!this.bench || !this.isConnected) return;
    this.bench.wishes = this.surround?.wishes ?? {
      show: wordsIn(this.show),
      sliders: wordsIn(this.sliders),
      predict: this.predict ?? undefined,
    };
    this.bench.isPresenting = this.surround?.wishes !== undefined;
    this.bench.isOnSite = this.surround !== undefined && !this.bench.isPresenting;
    this.keepFocus = noteFocus(this.renderRoot as ShadowRoot);
    const isSeen = this.isOnScreen && !document.hidden && !this.isPaused;
    if (isSeen) this.leavePool ??= usePool();
    if (isSeen) askWhatIsShown(this.bench);
    else rest(this.bench);
    if (isSeen && this.bench.shows("live")) this.live?.run();
    else this.live?.stop();
  }

  protected override render(): unknown {
    if (this.bench && this.live) return layout(this.bench, this.live, this.surround);
    return html`<div class="lab">${this.surround?.frame()}<p class="waiting" role=${this.failure ? "alert" : "status"}>${this.failure ?? "Loading Sojourn…"}</p></div>`;
  }

  protected override firstUpdated(): void {
    offerHelp(this.renderRoot as ShadowRoot);
  }

  protected override updated(): void {
    if (!this.bench) return;
    this.lightState();
    this.keepFocus?.();
    const [{ text }, report] = [this.bench.store.scenario, this.bench.answer.value?.report];
    const before = this.announced;
    this.announced = { scenario: text, report };
    if (text !== before.scenario) this.emit("scenario", this.scenario);
    if (report !== before.report) this.emit("report", report);
  }

  private lightState(): void {
    if (this.bench) markStates(this.renderRoot, this.bench, this.bench.shows("live") ? this.live?.lit : undefined);
  }

  private emit(type: string, detail: unknown): void {
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true }));
  }
}

function whyNoCore(fault: unknown): string {
  if (fault instanceof MissingAsset) return fault.message;
  if (typeof WebAssembly !== "object") {
    return "Sojourn needs WebAssembly, which this browser has turned off. Look for Lockdown Mode in Safari, Enhanced security in Edge, or javascript.options.wasm in Firefox.";
  }
  if (/CSP|Content Security|unsafe-eval|disallowed by embedder/i.test(String(fault))) {
    return "Sojourn needs WebAssembly, which this page's Content-Security-Policy forbids. Add 'wasm-unsafe-eval' to its script-src, or embed Sojourn in a frame by its address.";
  }
  return `Sojourn cannot start in this browser (${String(fault)}). It needs Chrome 111, Firefox 121 or Safari 16.4, or later.`;
}
