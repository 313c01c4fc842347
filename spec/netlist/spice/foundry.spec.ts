import { ngspice } from '../../adapters/swec/ngspice';
import { describeWith } from '../../harness/outside';
import { MODELS, read } from './harness';

const expectClose = (ours, theirs) => expect(ours / theirs).toBeCloseTo(1, 4);

describeWith('ngspice')('values, against ngspice', () => {
  it('works out the parameters of an X line among themselves', () => {
    const lines = ['a={b} b=5', 'b=5 a={b}', 'c={b}', 'a={2*a} b={a}', 'a={b} b={a}', "a='z / 2' c='b * a'"];
    const deck = `.param a=100 b=200 c=300 z=7\n.subckt s n a=1 b=2\n.param c=3\nr1 n 0 {a+1000*b+1e6*c}\n.ends
${lines.map((line, k) => `x${k} n${k} s ${line}\ni${k} 0 n${k} 1`).join('\n')}`;
    const { resistors, faults } = read(`*\n${deck}`);
    const reference = ngspice(`${deck}\n.op`);
    expect(resistors.map(({ ohms }) => ohms)).toEqual(lines.map((_, k) => expect.closeTo(reference[`v(n${k})`][0], 3)));
    expect(faults).toEqual([expect.stringMatching(/"b" on this line is the default of "s".*\(the first of 2\)/)]);
  });

  it('sizes resistors and capacitors by every spelling of their models', () => {
    const models = [
      ['r', 'rsh=100 dw=0.2u dlr=0.3u tc1r=4m tc2r=2u', 'l=10 w=1'],
      ['r', 'rsh=50 l=5u w=2u tce=0.3 tnom=30', ''],
      ['r', 'res=120 tc1=1m', 'm=2 tc2=1u dtemp=10'],
      ['r', 'rsh=70 narrow=0.1u', 'w=2 scale=3'],
      ['c', 'cox=5m capsw=10n del=0.1u tc1=1m', 'l=10 w=8'],
      ['c', 'di=7 thick=30n w=4u narrow=0.2u short=0.1u', 'l=20 m=3'],
      ['c', 'thick=10n', 'l=5 w=5 temp=80'],
    ];
    const deck = `.option scale=1u\n.temp 127\n${models
      .map(
        ([kind, model, own], k) =>
          `.model m${k} ${kind} ${model}\n${kind}${k} n${k} 0 m${k} ${own}\ni${k} 0 n${k} ac 1`,
      )
      .join('\n')}`;
    const { resistors, capacitors, faults } = read(`*\n${deck}`);
    const saves = models.map(([kind], k) => `@${kind}${k}[${kind === 'r' ? 'i' : 'capacitance'}]`);
    const reference = ngspice(
      `${deck}\n${models.map((_, k) => `v${k} n${k} 0 1`).join('\n')}\n.save ${saves.join(' ')}\n.op`,
    );
    const theirs = saves.map((name) => Object.entries(reference).find(([key]) => key.includes(name))[1][0]);
    [...resistors.map(({ ohms }) => 1 / ohms), ...capacitors.map(({ farads }) => farads)].forEach((ours, k) =>
      expectClose(ours, theirs[k]),
    );
    expect(faults).toEqual([]);
  });
});

describe('what a deck states and Tutti does not follow', () => {
  it('is told of once, with the count of its lines', () => {
    const deck = `*\n.option reltol=1e-4 method=gear klu savecurrents cshnt=1p scalm=1u\n.option scalm=2u
.options timeint nlnearconv=1\n.options device temp=50\n.model poly r rsh=10 tc3=1 kf=1\nr1 a 0 poly l=1u w=1u`;
    expect(read(deck)).toMatchObject({
      temperatureCelsius: 50,
      faults: [
        'deck.sp:2:56 option "cshnt" is ignored (did you mean "cshunt"?)',
        'deck.sp:2:65 option "scalm" is ignored (the first of 2) (did you mean "scale"?)',
        expect.stringMatching(/^deck.sp:6:1 "tc3" of a resistor model is ignored/),
      ],
    });
  });
});

describe('bins by finger', () => {
  const deck = `*\n.model n.1 nmos wmax=1.5u\n.model n.2 nmos wmin=1.5u\nm1 d g 0 0 n w=4u l=1u nf=4\n`;
  it.each([
    ['set ngbehavior=hsa\nset ng_nomodcheck num_threads=8', 'n.1', []],
    ['set ngbehavior=hsa\nset wnflag=0 noinit', 'n.2', []],
    ['* a comment\noption wnflag=1 klu', 'n.1', []],
    ['set color0=white', 'n.2', [expect.stringContaining("deck.sp:4:1 this transistor's bin is chosen by its whole")]],
    [
      'set wnflag=1 no_auto_gnd\nosdi a.osdi\nosdi b.osdi',
      'n.1',
      [
        '.spiceinit:1:14 "set no_auto_gnd" of this start-up file is not carried out',
        '.spiceinit:2:1 "osdi" of this start-up file is not carried out (the first of 2)',
      ],
    ],
  ])('follow the start-up file %j', (startup, bin, faults) => {
    expect(read(deck, {}, { '.spiceinit': startup })).toMatchObject({ mosfets: [{ model: { name: bin } }], faults });
  });
});

describe('the spellings of schematic editors and extractors', () => {
  it('takes the quotes off a node wherever it stands', () => {
    const circuit = read(
      '*\n.global "g[1]"\n.subckt s "p[0]"\nr1 p[0] g[1] 1\n.ends\nx1 "io[0]" s\nr2 io[0] "g[1]" 1\n.ic v("io[0]")=1',
    );
    expect(circuit.resistors.map(({ positive, negative }) => circuit.names(positive, negative))).toEqual([
      'io[0] g[1]',
      'io[0] g[1]',
    ]);
    expect(circuit).toMatchObject({ initialConditions: [{ volts: 1 }], faults: [] });
  });

  it('takes a first line with a dot for a title only in a whole deck', () => {
    expect(read('.name: test\nr1 a 0 1\n.end').faults).toEqual([]);
    expect(read('.inclde x\nr1 a 0 1\n.end').faults).toEqual([expect.stringContaining('did you mean ".include"?')]);
    expect(read('.name: test\nr1 a 0 1').faults).toEqual([expect.stringContaining('".name:" is not supported')]);
    expect(read(`.param r=2\nr1 a 0 {r}\n${MODELS}.end`).resistors).toMatchObject([{ ohms: 2 }]);
  });

  it('gives a parameter that HSPICE may vary its nominal value, and sees no source in a bare include', () => {
    const deck = `*\ninclude "other.pm3"\n.param r='2' dev/gauss='0.1 * r'\n+ k=3 lot/1/unif=5%\nr1 a 0 {r*k}`;
    expect(read(deck)).toMatchObject({
      resistors: [{ ohms: 6 }],
      currentSources: [],
      faults: [expect.stringContaining('"include"')],
    });
  });

  it('reads an X line that names a model, and a short', () => {
    const deck =
      "*\n.model m1 r rsh=2\n.model dd d level=3\nx1 a b m1 w=1 l='3*w'\nx2 b c sub short w=1 l=1\nr3 c d short\nx4 0 d dd area=2 perim=3";
    expect(read(deck)).toMatchObject({
      resistors: [{ ohms: 6 }, { ohms: 0 }, { ohms: 0 }],
      diodes: [{ area: 2, perimeter: 3 }],
      faults: [],
    });
  });

  it('keeps a resistor that bends with its voltage, but not one that switches', () => {
    const { resistors, others } = read(
      '*\nr1 a b r={1k*(1+0.01*abs(v(a,b)))}\nr2 a b r={v(c,0)>2 ? 1 : 1g}\nr3 a b r={1k+v(c)}',
    );
    expect(resistors).toMatchObject([{ ohms: 1000, bend: expect.closeTo(0.05) }]);
    expect(others.map(({ name }) => name)).toEqual(['r2', 'r3']);
  });
});
