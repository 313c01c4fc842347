import type { HdlPort } from '../../support/hdl/signals';
import type { Entity, Interface } from './entities';
import { REAL_VECTOR, realConversions } from './reals';

export const WRAPPER = 'tutti';

/** What two drivers of a std_logic give, by their places in `UX01ZWLH-`. GHDL 5 cannot call `resolved` as it elaborates. */
const RESOLVED_PAIRS = [
  'UUUUUUUUU',
  'UXXXXXXXX',
  'UX0X0000X',
  'UXX11111X',
  'UX01ZWLHX',
  'UX01WWWWX',
  'UX01LWLWX',
  'UX01HWWHX',
  'UXXXXXXXX',
];

export function startGeneric(port: number): string {
  return `tutti_start_${port}`;
}

/**
 * An entity round one that has inouts, reals or clocks, with the names that tutti.c expects. VPI sees only a net's resolved
 * value, so each inout is carried as a sum, from which the design's drive and the outside's can both be had. Any value
 * that VPI sets is an event, so a clock gets its first from a generic.
 */
export function wrapperOf(entity: Entity, ports: readonly HdlPort[]): string {
  const declare = ({ name, direction, mode, subtype, fallback }: Interface): string =>
    `${name} : ${direction === 'output' ? mode : 'in'} ${subtype} ${fallback}`;
  const list = (keyword: string, items: readonly string[], separator: string, end: string): string =>
    items.length > 0 ? `${keyword} (${items.join(separator)})${end}` : '';
  const inouts = entity.ports.flatMap((port, index) =>
    port.direction === 'inout' ? [inoutParts(port, index, ports[index].range !== undefined)] : [],
  );
  const startGenerics = ports.flatMap(({ isClock }, index) =>
    isClock ? [`${startGeneric(index)} : natural := 2`] : [],
  );
  const declarePort = (port: Interface, index: number): string =>
    ports[index].isReal
      ? declare({ ...port, subtype: REAL_VECTOR, fallback: '' })
      : declare(ports[index].isClock ? { ...port, fallback: `:= ${firstValue(port, startGeneric(index))}` } : port);
  const generics = entity.generics.map(({ name }) => `${name} => ${name}`);
  // A conversion in a port map, unlike an assignment, takes no delta.
  const connections = entity.ports.map(({ name, direction }, index) => {
    if (direction === 'inout') return `tutti_from_${index}(${name}) => tutti_to_${index}(tutti_net_${index})`;
    if (!ports[index].isReal) return `${name} => ${name}`;
    return direction === 'input' ? `${name} => tutti_to_${index}(${name})` : `tutti_bits_of(${name}) => ${name}`;
  });
  return `${entity.context}library ieee;
use ieee.std_logic_1164.all;

entity ${WRAPPER} is
  ${list('generic', [...entity.generics.map(declare), ...startGenerics], '; ', ';')}
  ${list('port', entity.ports.map(declarePort), '; ', ';')}
end;

architecture bridge of ${WRAPPER} is
  type tutti_terms is array (natural range <>) of natural;
  function tutti_add(terms : tutti_terms) return natural is
    variable sum : natural := 0;
  begin
    for i in terms'range loop sum := sum + terms(i); end loop;
    return sum;
  end;
  subtype tutti_sum is tutti_add natural;
  constant tutti_pairs : std_ulogic_vector(0 to 80) := "${RESOLVED_PAIRS.join('')}";
  function tutti_resolve(sum : natural) return std_ulogic is
  begin
    return tutti_pairs(9 * (sum / 16) + sum mod 16);
  end;
${realConversions(entity.ports, ports)}
${inouts.map(({ declarations }) => declarations).join('')}
begin
  tutti_top : entity work.${entity.name} ${list('generic map', generics, ', ', '')} ${list('port map', connections, ', ', '')};
${inouts.map(({ statements }) => statements).join('')}
end;
`;
}

/** From a generic that holds a Logic. An unknown one is the type's leftmost value, as if nothing were given. */
function firstValue({ subtype }: Interface, generic: string): string {
  const placeOfZero = /bit/i.test(subtype) ? 0 : 2;
  return `${subtype}'val((${placeOfZero} + ${generic}) * (1 - ${generic} / 2))`;
}

function inoutParts(
  { name, subtype }: Interface,
  index: number,
  isVector: boolean,
): Record<'declarations' | 'statements', string> {
  const [bits, sums, net, own] = ['bits', 'sums', 'net', 'own'].map((part) => `tutti_${part}_${index}`);
  const at = isVector ? '(tutti_bit)' : '';
  const forEachBit = (statement: string): string =>
    isVector ? `for tutti_bit in ${bits}'range loop ${statement} end loop;` : statement;
  const conversion = (direction: string, from: string, to: string, convert: string): string => `
  function tutti_${direction}_${index}(tutti_given : ${from}) return ${to} is
    variable tutti_result : ${to};
  begin
    ${forEachBit(`tutti_result${at} := ${convert}(tutti_given${at});`)}
    return tutti_result;
  end;`;
  return {
    declarations: `
  subtype ${bits} is ${subtype};
  ${isVector ? `type ${sums} is array (${bits}'range) of tutti_sum;` : `subtype ${sums} is tutti_sum;`}
  signal ${net} : ${sums};
  signal ${own} : ${bits};${conversion('from', bits, sums, "std_ulogic'pos")}${conversion('to', sums, bits, 'tutti_resolve')}`,
    statements: `
  process (${name}) begin ${forEachBit(`${net}${at} <= 16 * std_ulogic'pos(${name}${at});`)} end process;
  process (${net}) begin ${forEachBit(`${own}${at} <= std_ulogic'val(${net}${at} mod 16);`)} end process;`,
  };
}
