// Drawings are made at their size on screen, so that their type is never stretched.

import { html, nothing, type TemplateResult } from "lit";
import { AsyncDirective, directive } from "lit/async-directive.js";
import { ref } from "lit/directives/ref.js";

/** A size in pixels. */
export interface Size {
  width: number;
  height: number;
}

/** Draws at a size. */
type Draw = (size: Size) => unknown;

/** Redraws when its container's size changes. */
class Sized extends AsyncDirective {
  private size: Size | undefined;
  private frame: Element | undefined;
  private draw: Draw = () => nothing;
  private className = "";
  private inputs: unknown[] = [];
  private drawn: unknown = nothing;

  private readonly observer = new ResizeObserver(([entry]) => {
    const [width, height] = [Math.floor(entry?.contentRect.width ?? 0), Math.floor(entry?.contentRect.height ?? 0)];
    if (width === 0 || (width === this.size?.width && height === this.size.height) || !this.isConnected) return;
    this.size = { width, height };
    this.drawn = this.draw(this.size);
    this.setValue(this.view());
  });

  private readonly watch = (frame: Element | undefined) => {
    this.frame = frame ?? this.frame;
    this.observer.disconnect();
    if (frame) this.observer.observe(frame);
  };

  /** Draws again only when one of `inputs` is new. */
  render(className: string, inputs: unknown[], draw: Draw): TemplateResult {
    const isSame =
      inputs.length === this.inputs.length && inputs.every((input, index) => Object.is(input, this.inputs[index]));
    [this.className, this.inputs, this.draw] = [className, inputs, draw];
    if (this.size && !isSame) this.drawn = draw(this.size);
    return this.view();
  }

  private view(): TemplateResult {
    return html`<div class=${this.className} ${ref(this.watch)}>${this.drawn}</div>`;
  }

  protected override disconnected(): void {
    this.observer.disconnect();
  }

  protected override reconnected(): void {
    this.watch(this.frame);
  }
}

export const sized = directive(Sized);
