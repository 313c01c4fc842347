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

export function setChildren(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...flatten(children));
}

/** A name from the design, which wraps after its dots and is never cut. */
export function name(text: string): HTMLElement {
  const parts = text.split(/(?<=\.)/).map((part, index) => [index > 0 && html('wbr'), part]);
  return html('span', { class: 'name' }, parts);
}

export function button(label: string, title: string, click: () => void): HTMLButtonElement {
  return html('button', { title, click }, label);
}

/** `choices` are values with their labels. */
export function select(
  label: string,
  choices: readonly (readonly [string, string])[],
  value: string | undefined,
  change: () => void,
): HTMLSelectElement {
  const options = choices.map(([key, text]) =>
    html('option', { value: key, selected: key === value ? '' : undefined }, text),
  );
  return html('select', { 'aria-label': label, change }, options);
}

export function searchBox(label: string, value: string | undefined, input: () => void): HTMLInputElement {
  return html('input', { type: 'search', placeholder: label, 'aria-label': label, value, input });
}

/** Makes the buttons in an element one stop for the Tab key, with the arrow keys between them. */
export function oneStop<Holder extends HTMLElement>(holder: Holder): Holder {
  const buttons = [...holder.querySelectorAll('button')];
  const rest = (at: EventTarget | null): void => buttons.forEach((each) => (each.tabIndex = each === at ? 0 : -1));
  rest(buttons[0]);
  holder.addEventListener('focusin', ({ target }) => rest(target));
  holder.addEventListener('keydown', (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    buttons.at((buttons.indexOf(event.target as HTMLButtonElement) + step) % buttons.length)!.focus();
  });
  return holder;
}

export function goTo(sectionId: string): void {
  const target = document.getElementById(sectionId);
  target?.scrollIntoView();
  target?.querySelector<HTMLElement>('.list')?.focus({ preventScroll: true });
}
