// run.js CORPUS [TRACES]: world.txt lies beside the corpus. It prints the package's times beside its peers', in Node and in Chromium.
import { copyFileSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';

import { buildAndServe, launch } from '../browser.js';
import { measure, measureRussian } from './measures.js';
import { measureTraces } from './traces.js';

const digits = (number) =>
  Number(number.toPrecision(3)).toLocaleString('en-US', { maximumSignificantDigits: 3 });

function print(rows) {
  for (const [name, ours, theirs, peer] of rows) {
    const ratio =
      ours < theirs ? `${digits(theirs / ours)}x as fast` : `${digits(ours / theirs)}x as long`;
    console.log(
      `${name.padEnd(36)} ${`${digits(ours)} ms`.padStart(11)}  ${`${peer}: ${digits(theirs)} ms`.padEnd(24)} ${ratio}`,
    );
  }
}

const [corpus, traces] = process.argv.slice(2);
console.log(
  `The module in gzip: ${gzipSync(readFileSync('node_modules/dynsa/src/compressed.js'), { level: 9 }).length} bytes`,
);
console.log(`\nNode ${process.version}`);
print(await measure(readFileSync(corpus, 'utf8')));
print(await measureRussian(readFileSync(join(dirname(corpus), 'world.txt'), 'utf8')));
for (const { name, keys, sizes, openings } of traces ? await measureTraces(traces) : []) {
  console.log(`${name}: ${keys} keys in ${sizes[0]} bytes; Loro: ${sizes[1]} bytes`);
  print([['  open it, and read the text', ...openings, 'Loro']]);
}

const url = await buildAndServe('bench');
const browser = await launch();
copyFileSync(corpus, 'bench/dist/corpus.txt');
console.log(`\nChromium ${browser.version()}`);
for (const name of ['library', 'longestTask']) {
  const page = await browser.newPage();
  await page.goto(`${url}/index.html`);
  print(await page.evaluate((own) => window.benchmarks[own](), name));
  await page.close();
}
await browser.close();
