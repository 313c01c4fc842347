// All text reaches the page through these, as text nodes and attributes, so no name can become markup.

/** Those that are false or empty are left out. */
export type Child = Node | string | false | undefined | readonly Child[];

type Attributes = Readonly<Record<string, string | number | ((event: never) => unknown) | undefined>>;

function fill<Filled extends Element>(node: Filled, attributes: Attributes, children: Child): Filled {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name, value as EventListener);
    else if (value !== undefined) node.setAttribute(name, String(value));
  }
  node.append(...flatten(children));
  return node;
}

function flatten(child: Child): (Node | string)[] {
  if (!child) return [];
  return typeof child === 'string' || child instanceof Node ? [child] : child.flatMap(flatten);
}

/** An attribute that is a function listens for the event of its name. */
export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function section(id: string, title: string, ...children: Child[]): HTMLElement {
  return html('section', { id }, html('h2', {}, title), children);
}

export function note(text: string): HTMLElement {
  return html('p', { class: 'note' }, text);
}
