// The little of the DOM that Plot draws with. A full one takes longer to load than a report takes to draw.
// A new kind of mark may need more: add it to tests/post/svg-document.test.ts, which compares the two.

const ESCAPES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escaped(text: string, special: RegExp): string {
  return text.replace(special, (character: string): string => ESCAPES[character]);
}

export class SvgNode {
  readonly namespaceURI = "http://www.w3.org/2000/svg";
  readonly children: SvgNode[] = [];
  parentNode: SvgNode | null = null;
  textContent = "";
  private readonly attributes = new Map<string, string>();

  constructor(
    readonly ownerDocument: SvgDocument,
    readonly tagName: string,
  ) {}

  get outerHTML(): string {
    let [tag, content] = [this.tagName, this.textContent && escaped(this.textContent, /[&<>]/g)];
    this.attributes.forEach((value: string, name: string): void => {
      tag += ` ${name}="${escaped(value, /[&<>"]/g)}"`;
    });
    for (const child of this.children) content += child.outerHTML;
    return content === "" ? `<${tag} />` : `<${tag}>${content}</${this.tagName}>`;
  }

  getAttribute(name: string): string | null {
    return this.attributes.get(name) ?? null;
  }

  setAttribute(name: string, value: unknown): void {
    this.attributes.set(name, String(value));
  }

  removeAttribute(name: string): void {
    this.attributes.delete(name);
  }

  appendChild(child: SvgNode): SvgNode {
    return this.insertBefore(child, null);
  }

  insertBefore(child: SvgNode, next: SvgNode | null): SvgNode {
    this.children.splice(next === null ? this.children.length : this.children.indexOf(next), 0, child);
    child.parentNode = this;
    return child;
  }
}

export class SvgDocument {
  readonly documentElement: SvgNode = new SvgNode(this, "svg");

  createElementNS(_namespace: string, name: string): SvgNode {
    return new SvgNode(this, name);
  }
}
