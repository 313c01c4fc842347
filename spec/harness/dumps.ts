import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** A VCD file, or an FST file by way of GTKWave. Each variable has its `[tick, value]` changes, by `top/chip/q [3:0]`. */
export function readDump(path) {
  const text = path.endsWith('.fst') ? execFileSync('fst2vcd', [path], { maxBuffer: 2 ** 28 }) : readFileSync(path);
  const [header, body] = text.toString().split('$enddefinitions $end');
  const [variables, byCode, scopes] = [{}, new Map(), []];
  for (const [, keyword, list] of header.matchAll(/^\$(scope|upscope|var) (.*?) ?\$end$/gm)) {
    const [, second, code, ...reference] = list.split(' ');
    if (keyword === 'scope') scopes.push(second);
    else if (keyword === 'upscope') scopes.pop();
    else {
      if (!byCode.has(code)) byCode.set(code, Object.defineProperty([], 'width', { value: Number(second) }));
      variables[[...scopes, reference.join(' ')].join('/')] = byCode.get(code);
    }
  }
  let end = 0;
  for (const line of body.split('\n')) {
    if (line === '' || line[0] === '$') continue;
    if (line[0] === '#') end = Number(line.slice(1));
    else if (!line.includes(' ')) byCode.get(line.slice(1)).push([end, line[0]]);
    else {
      const [value, code] = line.slice(1).split(' ');
      byCode
        .get(code)
        .push([
          end,
          line[0] === 'r' ? Number(value) : value.padStart(byCode.get(code).width, value[0] === '1' ? '0' : value[0]),
        ]);
    }
  }
  return { variables, end, timescale: /\$timescale\s+(\S+)/.exec(header)[1] };
}
