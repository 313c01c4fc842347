import type { Measurement, PageData } from '../backplane/results/page/data';
import { type Child, html, name, note, section } from './dom';
import { formatQuantity, leftOut } from './format';
import { List } from './list';

const DIGITS = 6;

function valueOf({ value, unit }: Measurement): Child {
  if (value === null) return html('span', { class: 'tag doubtful' }, 'not taken');
  return unit ? formatQuantity(value, unit, DIGITS) : String(Number(value.toPrecision(DIGITS)));
}

export function measurementsSection({ measurements }: PageData): Child {
  if (measurements.count === 0) return undefined;
  const list = new List<Measurement>({
    label: 'Measurements',
    style: 'three-columns',
    cells: (measurement) => {
      const { block, source, failure } = measurement;
      return {
        measurement: name(measurement.name),
        figure: valueOf(measurement),
        note: [failure, block, source?.split(/[\\/]/).at(-1)].filter(Boolean).join(' · '),
      };
    },
  });
  list.show(measurements.items);
  return section(
    'measurements',
    'Measurements',
    list.element,
    note(leftOut(measurements, 'more, which are in report.json')),
  );
}
