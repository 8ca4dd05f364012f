// Chromium, and a server on loopback.
import { execFileSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

import { chromium } from 'playwright-core';

/** CHROMIUM names the browser, or else it is looked for on the PATH. */
export function launch(...flags) {
  const executablePath =
    process.env.CHROMIUM ||
    execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', ...flags] });
}

/** Serves a folder as plainly as can be: with no header but the type. */
export async function serve(folder) {
  const types = { '.html': 'text/html', '.js': 'text/javascript' };
  const server = createServer((request, response) => {
    const path = join(folder, new URL(request.url, 'http://127.0.0.1').pathname);
    readFile(path).then(
      (bytes) =>
        response
          .writeHead(200, { 'Content-Type': types[extname(path)] ?? 'text/plain' })
          .end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  server.unref();
  return `http://127.0.0.1:${server.address().port}`;
}

/** Builds a page with Vite, and serves the result. */
export async function buildAndServe(root) {
  const { build } = await import('vite');
  await build({ root, logLevel: 'error', build: { minify: false } });
  return serve(join(root, 'dist'));
}

/** Saves a picture of the page, if SCREENSHOTS names a folder. */
export async function screenshot(page, name) {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}
