// The ways in which a page loads the package.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { after, test } from 'node:test';

import { createServer } from 'vite';

import { buildAndServe, launch, serve } from './browser.js';

const browser = await launch();
after(() => browser.close());

/** Writes a page that counts once by itself and once in a worker. */
function writePage(folder, specifier) {
  const count = `import { load } from '${specifier}';
    const counted = load().then((dynsa) => dynsa.text('a cat, a Cat').count(dynsa.query('cat', { ignoreCase: true })));`;
  mkdirSync(folder);
  writeFileSync(`${folder}/worker.js`, `${count} counted.then((count) => postMessage(count));`);
  writeFileSync(
    `${folder}/index.html`,
    `<script type="module">${count}
      const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
      worker.onmessage = async ({ data }) => document.body.innerHTML = '<p>' + (await counted) + ' and ' + data;
    </script><body>`,
  );
}

async function assertCounts(url) {
  const page = await browser.newPage();
  await page.goto(url);
  assert.equal(await page.textContent('p'), '2 and 2');
}

test('from a plain script, and in a worker', async () => {
  writePage('plain', '/node_modules/dynsa/src/index.js');
  await assertCounts(`${await serve('.')}/plain/index.html`);
});

test('through a build by Vite', async () => {
  writePage('built', 'dynsa');
  await assertCounts(`${await buildAndServe('built')}/index.html`);
});

test("through Vite's server", async () => {
  writePage('served', 'dynsa');
  const server = await createServer({
    root: 'served',
    logLevel: 'error',
    server: { host: '127.0.0.1', port: 0 },
  });
  await server.listen();
  await assertCounts(server.resolvedUrls.local[0]).finally(() => server.close());
});
