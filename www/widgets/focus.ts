// Keeps the keyboard's place when the control that has the focus goes away.

const CONTROLS = ':is(button, select, summary, [tabindex="0"]):not([hidden], :disabled)';

/** Call it before a redraw, and what it gives afterwards. The focus then goes to the nearest control that is left. */
export function noteFocus(root: ShadowRoot): (() => void) | undefined {
  const focused = root.activeElement;
  if (!focused) return undefined;
  const around: (Element | null)[] = [];
  for (let part: Element | null = focused; part; part = part.parentElement)
    around.push(part.nextElementSibling, part.previousElementSibling, part.parentElement);
  return () => {
    if (focused.isConnected || root.activeElement) return;
    const controlsOf = (part: Element | null) =>
      part?.isConnected ? [...(part.matches(CONTROLS) ? [part] : []), ...part.querySelectorAll(CONTROLS)] : [];
    // A second press of Enter must not remove the next part too.
    const isApt = (control: Element) => !control.matches(".remove") && control.getClientRects().length > 0;
    for (const part of around) {
      const next = controlsOf(part).find(isApt);
      if (next instanceof HTMLElement) return next.focus({ preventScroll: true });
    }
  };
}
