import { type Child, html } from './dom';

/** Rows are made so many at a time, as they come near the view. */
const BATCH = 60;
const REACH_PIXELS = 300;
const PAGE_ROWS = 10;

export interface ListOptions<Item> {
  readonly label: string;
  /** The class that sets its columns. */
  readonly style: string;
  readonly head?: HTMLElement;
  /** By class. */
  cells(item: Item): Readonly<Record<string, Child>>;
  /** For a tree. `isOpen` is absent for a leaf. */
  place?(item: Item): { readonly depth: number; readonly isOpen?: boolean };
  toggle?(item: Item): void;
  /** The user has moved to it. */
  choose?(item: Item): void;
  /** The user has clicked it, or pressed Enter. */
  activate?(item: Item): void;
}

let idCount = 0;

/** A list or a tree of any length. It is one stop for the Tab key, and the arrow keys move within it. */
export class List<Item> {
  readonly element: HTMLElement;
  private readonly id = `list${idCount++}`;
  private readonly body = html('div', { role: 'rowgroup' });
  private items: readonly Item[] = [];
  private at = -1;
  /** The items that have rows. */
  private from = 0;
  private to = 0;

  constructor(private readonly options: ListOptions<Item>) {
    const { label, style, head } = options;
    this.element = html(
      'div',
      {
        class: `list ${style}`,
        role: options.place ? 'treegrid' : 'grid',
        'aria-label': label,
        tabindex: 0,
        keydown: (event: KeyboardEvent) => event.target === this.element && this.press(event),
        scroll: () => this.grow(),
      },
      head,
      this.body,
    );
  }

  get selected(): Item | undefined {
    return this.items[this.at];
  }

  /** With `staysPut`, the rows before the selected one are as they were, and do not scroll. */
  show(items: readonly Item[], at = -1, staysPut = false): void {
    const { scrollTop } = this.element;
    this.items = items;
    this.element.ariaRowCount = String(items.length);
    this.render(staysPut ? this.from : at - BATCH / 2, Math.max(at, 0) + BATCH);
    this.element.scrollTop = staysPut ? scrollTop : 0;
    this.select(at);
  }

  /** Makes the rows again. */
  refresh(): void {
    this.show(this.items, this.at, true);
  }

  select(at: number): void {
    this.rowAt(this.at)?.setAttribute('aria-selected', 'false');
    this.at = at;
    if (at >= 0 && (at < this.from || at >= this.to)) this.render(at - BATCH / 2, at + BATCH / 2);
    const row = this.rowAt(at);
    if (!row) return this.element.removeAttribute('aria-activedescendant');
    row.ariaSelected = 'true';
    this.element.setAttribute('aria-activedescendant', row.id);
    if (row.isConnected) this.reveal(row);
    else requestAnimationFrame(() => this.reveal(row));
  }

  private reveal({ offsetTop, offsetHeight }: HTMLElement): void {
    const { element } = this;
    const highest = offsetTop - (this.options.head?.offsetHeight ?? 0);
    element.scrollTop = Math.min(highest, Math.max(element.scrollTop, offsetTop + offsetHeight - element.clientHeight));
  }

  private rowAt(at: number): HTMLElement | undefined {
    return this.body.children[at - this.from] as HTMLElement | undefined;
  }

  private render(from: number, to: number): void {
    [this.from, this.to] = [Math.max(0, from), Math.min(this.items.length, to)];
    this.body.replaceChildren(...this.rows(this.from, this.to));
  }

  private grow(): void {
    const { element, body, from, to } = this;
    if (element.scrollTop + element.clientHeight + REACH_PIXELS > element.scrollHeight)
      body.append(...this.rows(to, (this.to = Math.min(this.items.length, to + BATCH))));
    if (from === 0 || element.scrollTop > REACH_PIXELS) return;
    const fromEnd = element.scrollHeight - element.scrollTop;
    body.prepend(...this.rows((this.from = Math.max(0, from - BATCH)), from));
    element.scrollTop = element.scrollHeight - fromEnd;
  }

  private rows(from: number, to: number): HTMLElement[] {
    const { options } = this;
    return this.items.slice(from, to).map((item, offset) => {
      const at = from + offset;
      const place = options.place?.(item);
      const click = ({ target }: MouseEvent): void => {
        this.move(at);
        if ((target as Element).matches('.twist') && place?.isOpen !== undefined) options.toggle!(item);
        else options.activate?.(item);
      };
      const cells = Object.entries(options.cells(item)).map(([style, content], column) =>
        html(
          'div',
          { role: 'gridcell', class: style },
          column === 0 && place && html('i', { class: 'twist' }),
          content,
        ),
      );
      const attributes = {
        id: `${this.id}-${at}`,
        role: 'row',
        'aria-rowindex': at + 1,
        'aria-selected': 'false',
        'aria-level': place && place.depth + 1,
        'aria-expanded': place?.isOpen?.toString(),
        style: place && `--depth: ${place.depth}`,
        click,
      };
      return html('div', attributes, cells);
    });
  }

  private move(to: number): void {
    const at = Math.max(0, Math.min(this.items.length - 1, to));
    if (at === this.at || this.items.length === 0) return;
    this.select(at);
    this.options.choose?.(this.items[at]);
  }

  private press(event: KeyboardEvent): void {
    const { at, options, selected } = this;
    const { key } = event;
    const target = {
      ArrowDown: at + 1,
      ArrowUp: at - 1,
      PageDown: at + PAGE_ROWS,
      PageUp: at - PAGE_ROWS,
      Home: 0,
      End: Infinity,
    }[key];
    const place = selected === undefined ? undefined : options.place?.(selected);
    if (target !== undefined) this.move(target);
    else if (selected === undefined) return;
    else if (key === 'Enter' || key === ' ') {
      if (options.activate) options.activate(selected);
      else if (place?.isOpen !== undefined) options.toggle!(selected);
    } else if (!place || (key !== 'ArrowLeft' && key !== 'ArrowRight')) return;
    else if (place.isOpen === (key === 'ArrowLeft')) options.toggle!(selected);
    else if (key === 'ArrowLeft' && place.depth > 0)
      this.move(this.items.findLastIndex((item, index) => index < at && options.place!(item).depth < place.depth));
    event.preventDefault();
  }
}
