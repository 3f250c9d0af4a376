/** Space is a shortcut, except in a control that takes it. A button that was only clicked on does not. */
export function onSpace(isActive: () => boolean, act: () => void): void {
  let clicked: Element | null = null;
  addEventListener("pointerdown", ({ target }: PointerEvent): void => {
    clicked = (target as Element).closest("button");
  });
  addEventListener("keydown", (event: KeyboardEvent): void => {
    if (event.key === "Tab") clicked = null;
    const target = event.target as Element;
    if (event.key !== " " || !isActive() || (target !== clicked && target.matches("button, input, select, textarea")))
      return;
    event.preventDefault();
    act();
  });
}
