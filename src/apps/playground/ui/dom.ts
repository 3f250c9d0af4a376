// Elements are built from nodes and text, never from markup, so that a link's or a file's text stays text.

export type Child = Node | string;
type Attributes = Readonly<Record<string, string | number>>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

export function box(className: string, ...children: Child[]): HTMLDivElement {
  return element("div", { class: className }, ...children);
}

export function button(label: Child, onClick: () => unknown, attributes: Attributes = {}): HTMLButtonElement {
  const node = element("button", { type: "button", ...attributes }, label);
  node.addEventListener("click", onClick);
  return node;
}

/** Each choice is a value, or a value and its label. */
export function select(
  choices: readonly (string | readonly [string, string])[],
  onChange: () => unknown,
  chosen?: string,
): HTMLSelectElement {
  const options = choices.map(
    (choice: string | readonly [string, string]): HTMLOptionElement =>
      typeof choice === "string" ? new Option(choice, choice) : new Option(choice[1], choice[0]),
  );
  const node = element("select", {}, ...options);
  if (chosen !== undefined) node.value = chosen;
  node.addEventListener("change", onChange);
  return node;
}

export function labelled(text: string, control: HTMLElement): HTMLLabelElement {
  control.setAttribute("aria-label", text);
  return element("label", {}, text, control);
}

export function table(caption: string, header: readonly string[], rows: readonly (readonly string[])[]): HTMLElement {
  const cells = (tag: "th" | "td", texts: readonly string[]): HTMLElement[] =>
    texts.map((text: string): HTMLElement => element(tag, {}, text));
  const body = rows.map(
    ([first, ...rest]: readonly string[]): HTMLElement =>
      element("tr", {}, element("th", { scope: "row" }, first), ...cells("td", rest)),
  );
  return box(
    "card scrolls",
    element(
      "table",
      {},
      element("caption", {}, caption),
      element("thead", {}, element("tr", {}, ...cells("th", header))),
      element("tbody", {}, ...body),
    ),
  );
}

export function download(name: string, content: Blob | Uint8Array | string): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart]));
  element("a", { href, download: name }).click();
  setTimeout((): void => URL.revokeObjectURL(href), 60_000);
}
