import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Diagnostics } from '../../../base/diagnostic';
import { VcdItem, VcdReader } from '../../../netlist/vcd';
import { scratch } from '../../harness/outside';

const HEADER = '$timescale 1ns $end\n$var wire 1 ! a $end\n$enddefinitions $end\n';

function readAll(content) {
  const reader = new VcdReader({ path: join(scratch({ 'a.vcd': content }), 'a.vcd') });
  const changes = [];
  try {
    for (let item = reader.next(); item !== VcdItem.End; item = reader.next()) {
      if (item !== VcdItem.Time)
        changes.push([reader.time, reader.signal, item === VcdItem.Bits ? reader.bits : reader.real]);
    }
  } finally {
    reader.close();
  }
  return { ...reader.header, changes };
}

function faultOf(content) {
  const diagnostics = new Diagnostics();
  diagnostics.attempt(() => readAll(content));
  const [{ at, code }] = diagnostics.all;
  return `${at.line}:${at.column} ${code}`;
}

describe('the VCD reader', () => {
  it("reads a $timescale over three lines, and GHDL's nine values", () => {
    const { femtosecondsPerUnit, changes } = readAll(
      '$timescale\n  10 ps\n$end $var reg 9 ! v[8:0] $end $var reg 1 " s $end $enddefinitions $end #0 bUX01ZWLH- ! U" #1 H" -"',
    );
    expect(femtosecondsPerUnit).toBe(10_000);
    expect(changes.map(([, , bits]) => bits)).toEqual(['xx01zx01x', 'x', '1', 'x']);
  });

  it('reads odd names and codes', () => {
    const { variables } = readAll(String.raw`$timescale 1s $end $scope module $unit $end $scope begin \a.b $end
      $var wire 4 $ up [0:3] $end $var wire 1 # \foo[7] $end $var wire 1 b foo [7] $end $upscope $end
      $var wire 8 0 mem[2] [7:0] $end $var wire 8 1 rom[2] $end $var wire 3 $e \x+y [1 : -1] $end
      $var real 64 r v(out) $end $var string 0 s state $end $var wire 4 $ alias $end $enddefinitions $end`);
    expect(
      variables.map(({ scope, name, kind, range, signal }) => [scope.join('/'), name, kind, range, signal]),
    ).toEqual([
      ['$unit/a.b', 'up', 'logic', { left: 0, right: 3 }, 0],
      ['$unit/a.b', 'foo[7]', 'logic', undefined, 1],
      ['$unit/a.b', 'foo', 'logic', { left: 7, right: 7 }, 2],
      ['$unit', 'mem[2]', 'logic', { left: 7, right: 0 }, 3],
      ['$unit', 'rom[2]', 'logic', undefined, 4],
      ['$unit', 'x+y', 'logic', { left: 1, right: -1 }, 5],
      ['$unit', 'v(out)', 'real', undefined, 6],
      ['$unit', 'state', 'other', undefined, 7],
      ['$unit', 'alias', 'logic', undefined, 0],
    ]);
  });

  it('passes over comments and strings, and keeps times past 2^53 exact', () => {
    const body = '$dumpvars 1! $end $comment 0! #9 $end sidle ! #3 r-1.5e-3 ! $dumpoff x! $end #9007199254740993 0 !';
    expect(readAll(HEADER + body).changes).toEqual([
      [0, 0, '1'],
      [3, 0, -0.0015],
      [3, 0, 'x'],
      [9007199254740993n, 0, '0'],
    ]);
  });

  it('keeps words and lines right across the chunks of a long zipped dump', () => {
    const expected = Array.from({ length: 40_000 }, (_, time) => [time, 0, String(time % 2)]);
    const text = HEADER + expected.map(([time, , bit]) => `#${time}\r\nb${bit} !\r\n`).join('');
    expect(readAll(gzipSync(text)).changes.join()).toBe(expected.join());
    expect(faultOf(`${text}  1?`)).toBe('80004:3 vcd-unknown-code');
  });

  it.each([
    ['', '1:1 vcd-syntax'],
    ['module m;', '1:1 vcd-syntax'],
    ['$comment never closed', '1:1 vcd-syntax'],
    ['$var wire 1 ! a\n$var wire 1 " b $end', '1:1 vcd-syntax'],
    ['$var wire 99999999 ! a $end', '1:1 vcd-too-wide'],
    ['$timescale 1 furlong $end', '1:1 vcd-timescale'],
    ['$var wire 1 ! a $end\n$enddefinitions $end', '2:1 vcd-timescale'],
    [`${HEADER}#5 #4`, '4:4 vcd-time-order'],
    [`${HEADER}#1.5`, '4:1 vcd-syntax'],
    [`${HEADER}b12 !`, '4:1 vcd-syntax'],
    [`${HEADER}rlow !`, '4:1 vcd-syntax'],
    [`${HEADER}b1`, '4:3 vcd-syntax'],
  ])('refuses %j at %s', (content, fault) => expect(faultOf(content)).toBe(fault));
});
