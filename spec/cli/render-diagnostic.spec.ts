import { join } from 'node:path';
import { renderDiagnostic } from '../../cli/render-diagnostic';
import { scratch } from '../harness/outside';

const FAULT = { severity: 'error', code: 'unknown-key', message: 'no such option', hint: 'did you mean "files"?' };

function linesOf(content, line, column, fault = { ...FAULT, hint: undefined }) {
  const file = join(scratch({ 'run.yaml': content }), 'run.yaml');
  return renderDiagnostic({ ...fault, at: { file, line, column } })
    .replace(file, 'FILE')
    .split('\n');
}

describe('a rendered diagnostic', () => {
  it('shows the line, with the word marked and the hint', () => {
    expect(linesOf(Buffer.from('\ufeffa:\r\n    filse: [dut.v]\r\n', 'utf16le'), 2, 5, FAULT)).toEqual([
      'FILE:2:5: error: no such option [unknown-key]',
      '    filse: [dut.v]',
      '    ^^^^^ did you mean "files"?',
    ]);
  });

  it.each([
    ['[a, "b c", d]', 5, '    ^^^^^'],
    ['[q[3:0], d]', 2, ' ^^^^^^'],
    ['[v(q1), d]', 2, ' ^^^^^'],
    ['until: 1e3 PS', 8, '       ^^^^^^'],
    ['\tINVX9 u1(a);', 2, '\t^^^^^'],
    ['a = b', 6, '     ^'],
  ])('marks the word of %j at column %d', (text, column, carets) => expect(linesOf(text, 1, column)[2]).toBe(carets));

  it('clips a very long line, far into a file', () => {
    const [, shown, carets] = linesOf(
      `${'\n'.repeat(99_999)}${'a '.repeat(50_000)}here${' b'.repeat(500)}`,
      100_000,
      100_001,
    );
    expect(shown).toMatch(/^\.\.\..{120}\.\.\.$/);
    expect(shown.slice(carets.indexOf('^'), carets.length)).toBe('here');
  });

  it('keeps control characters from the terminal', () => {
    expect(linesOf('a \x1b[2J', 1, 1)[1]).toBe('a ?[2J');
  });

  it('gives a path from the working folder, and does without a line that it cannot read', () => {
    const at = { file: join(process.cwd(), 'gone.yaml'), line: 1, column: 2 };
    expect(renderDiagnostic({ ...FAULT, at })).toBe(
      'gone.yaml:1:2: error: no such option [unknown-key]\n  did you mean "files"?',
    );
  });

  it('may have no place', () => {
    expect(renderDiagnostic({ severity: 'warning', code: 'idle', message: 'nothing ran' })).toBe(
      'warning: nothing ran [idle]',
    );
  });
});
