// Help in place: whatever has `data-help` shows that line on hover, on focus and on a tap.

const HOVER_MS = 450;
const GAP = 6;

export function offerHelp(root: ShadowRoot): void {
  const tip = Object.assign(document.createElement("p"), { className: "tip", id: "tip" });
  tip.setAttribute("role", "tooltip");
  let timer: ReturnType<typeof setTimeout> | undefined;
  let subject: HTMLElement | undefined;
  let isTouch = false;

  const subjectOf = ({ target }: Event) => (target as Element).closest?.<HTMLElement>("[data-help]") ?? undefined;
  const hide = () => {
    clearTimeout(timer);
    subject = undefined;
    tip.remove();
  };
  const show = (next: HTMLElement | undefined) => {
    hide();
    const frame = next?.closest<HTMLElement>("dialog, .lab");
    if (!next?.dataset.help || !frame) return;
    subject = next;
    tip.textContent = next.dataset.help;
    frame.append(tip);
    place(tip, next, frame);
  };

  root.addEventListener("pointerover", (event) => {
    const [next, { pointerType, buttons }] = [subjectOf(event), event as PointerEvent];
    if (pointerType === "touch" || next === subject) return;
    hide();
    if (next && !buttons) timer = setTimeout(() => show(next), HOVER_MS);
  });
  root.addEventListener("click", (event) => isTouch && show(subjectOf(event)));
  root.addEventListener(
    "focusin",
    (event) => (event.target as Element).matches(":focus-visible") && show(subjectOf(event)),
  );
  root.addEventListener(
    "pointerdown",
    (event) => {
      isTouch = (event as PointerEvent).pointerType === "touch";
      hide();
    },
    true,
  );
  root.addEventListener("keydown", (event) => (event as KeyboardEvent).key === "Escape" && hide());
  for (const type of ["input", "focusout", "wheel"])
    root.addEventListener(type, hide, { capture: true, passive: true });
  root.host.addEventListener("pointerleave", (event) => (event as PointerEvent).pointerType === "touch" || hide());
}

/** Above its subject, where it covers neither a slider nor a refusal; or below, if there is no room. */
function place(tip: HTMLElement, subject: Element, frame: HTMLElement): void {
  [tip.style.left, tip.style.top] = ["0", "0"];
  const [own, at, bounds] = [
    tip.getBoundingClientRect(),
    subject.getBoundingClientRect(),
    frame.getBoundingClientRect(),
  ];
  // The page may be scaled, as on a slide.
  const scale = own.width / tip.offsetWidth || 1;
  const left = Math.max(bounds.left + GAP, Math.min(at.left, bounds.right - own.width - GAP));
  const above = at.top - own.height - GAP;
  const top = above < Math.max(bounds.top, 0) ? at.bottom + GAP : above;
  [tip.style.left, tip.style.top] = [`${(left - own.left) / scale}px`, `${(top - own.top) / scale}px`];
}
