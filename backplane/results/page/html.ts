import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { builtFile, packageFile } from '../../../base/package-files';
import type { PageData } from './data';

/** Nothing may be fetched, whatever a name in the data says. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'";

/** One file with the data, the program of viewer/ and its libraries. All are only read as text here. */
export function formatHtml(data: PageData): string {
  const [plot, layout] = ['uplot', '@dagrejs/dagre'].map(packageFolder);
  const library = (folder: string, build: string): string =>
    `<script>/*\n${read(folder, 'LICENSE')}*/\n${read(folder, build).replace('//# sourceMappingURL', '//')}</script>`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Tutti</title>
<style>${read(plot, 'dist/uPlot.min.css')}\n${read(builtFile('viewer'), 'main.css')}</style>
</head>
<body>
<noscript>This page needs JavaScript. The same results are in report.json.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
${library(plot, 'dist/uPlot.iife.min.js')}
${library(layout, 'dist/dagre.min.js')}
<script>
${read(builtFile('viewer'), 'main.js')}</script>
</body>
</html>
`;
}

function read(folder: string, name: string): string {
  return readFileSync(join(folder, name), 'utf8');
}

/** The `exports` of a package may hide its browser build, so it is found by its folder. */
function packageFolder(name: string): string {
  const folders = createRequire(packageFile('package.json')).resolve.paths(name) ?? [];
  const found = folders.map((folder) => join(folder, name)).find((folder) => existsSync(folder));
  if (!found) throw new Error(`the package ${name} is not installed`);
  return found;
}
