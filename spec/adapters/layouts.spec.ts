import { rootModules } from '../../adapters/icarus/assembly';
import { Solver } from '../../adapters/ngspice/child/library';

describe("ngspice's circuit", () => {
  /** The members from CKTdelta on, as in cktdefs.h, with `extra` bytes put in at `place`. */
  function solverWith(place, extra) {
    const members = new DataView(new ArrayBuffer(256));
    const at = (offset) => offset + (offset >= place ? extra : 0);
    for (const offset of [64, 72]) members.setFloat64(at(offset), 300.15, true);
    [1, 2, 1].forEach((value, member) => members.setInt32(at(144 + 4 * member), value, true));
    members.setFloat64(at(160), 0.5, true);
    for (const offset of [176, 192, 200, 208]) members.setBigUint64(at(offset), BigInt(2 ** 40 + 64 * offset), true);
    return new Solver({ view: () => members.buffer } as never, 0, 1);
  }

  it('is accepted as it is today', () => expect(solverWith(0, 0).hasKnownLayout()).toBe(true));

  it.each([
    [8, 8],
    [144, 8],
    [144, -8],
    [148, 4],
    [176, 8],
  ])('is refused if the members from byte %i on have moved by %i', (place, extra) =>
    expect(solverWith(place, extra).hasKnownLayout()).toBe(false),
  );
});

describe("iverilog's output", () => {
  const ASSEMBLY = `S_1 .scope module, "top" "top" 0 1;
    .port_info 0 /INPUT 4 "a";
v1_0 .net "a", 0 3, o1;
:file_names 1;
    "top.v";
`;

  it('is read as it is today', () =>
    expect(rootModules(ASSEMBLY)[0].ports).toMatchObject([{ range: { left: 0, right: 3 } }]));

  it.each([
    ['.scope module,', '.scope module'],
    ['/INPUT 4', '4 /INPUT'],
    ['"a", 0 3', '"a" [0:3]'],
    [':file_names 1;\n    "top.v"', ':files "top.v"'],
  ])('is refused if %j becomes %j', (known, unknown) =>
    expect(() => rootModules(ASSEMBLY.replace(known, unknown))).toThrow('a form that Tutti does not know'),
  );
});
