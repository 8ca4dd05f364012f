// A worker that counts as an editor with no index would: by a RegExp over the whole text.
// It has a copy of the text, so that the page does not stall for the comparison.

export type RescanRequest =
  { edit: [from: number, to: number, insert: string] } | { count: RegExp };

export interface RescanAnswer {
  count: number;
  milliseconds: number;
}

let text = '';

addEventListener('message', ({ data }: MessageEvent<RescanRequest>) => {
  if ('edit' in data) {
    const [from, to, insert] = data.edit;
    text = text.slice(0, from) + insert + text.slice(to);
    return;
  }
  /^/.test(text); // joins the parts of the string, which is not timed
  const regex = data.count;
  const start = performance.now();
  let count = 0;
  for (let match; (match = regex.exec(text)); count++) if (!match[0]) regex.lastIndex++;
  postMessage({ count, milliseconds: performance.now() - start } satisfies RescanAnswer);
});
