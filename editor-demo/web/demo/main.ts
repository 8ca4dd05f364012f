// The demo page: a CodeMirror with dynsaSearch(), and what each key costs beside a rescan.
import { EditorState, Text } from '@codemirror/state';
import { oneDark } from '@codemirror/theme-one-dark';
import type { ViewUpdate } from '@codemirror/view';
import { detect } from 'chardet';
import { basicSetup, EditorView } from 'codemirror';
import {
  dynsaCompletions,
  dynsaSearch,
  getSearchQuery,
  getSearchStatus,
  openSearchPanel,
  type SearchQuery,
} from 'dynsa/codemirror';

import type { RescanAnswer, RescanRequest } from './rescan.js';
import { sampleLog } from './sample.js';

/** The browser holds the text several times over, beside the module's copy. */
const LARGEST_FILE = 250e6;

function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks #${id}`);
  return found;
}

const progress = byId('progress', HTMLProgressElement);
const stage = byId('stage', HTMLElement);
const picker = byId('file', HTMLInputElement);
const view = new EditorView({ parent: document.querySelector('main') ?? document.body });

let worker: Worker | undefined;
let rescanning = false;
let rescanWanted = false;
/** Each opening has a number, and ends when this has moved on. */
let opening = 0;
let title = '';
let isEdited = false;

function showProgress(label: string, share: number): void {
  stage.textContent = label;
  progress.value = share;
}

/** JavaScript has no loose matching. */
function regExpOf({ search, regexp, wholeWord, caseSensitive }: SearchQuery): RegExp | undefined {
  const source = regexp ? search : search.replace(/[\^$.*+?()[\]{}|]/g, '\\$&');
  try {
    return search
      ? new RegExp(wholeWord ? `\\b(?:${source})\\b` : source, caseSensitive ? 'gm' : 'gim')
      : undefined;
  } catch {
    return undefined;
  }
}

function ask(request: RescanRequest): void {
  worker?.postMessage(request);
}

/** One runs at a time. A pattern that dynsa has not counted yet might never end in a RegExp. */
function rescanIfWanted(): void {
  if (!rescanWanted || rescanning) return;
  const { counted, error } = getSearchStatus(view);
  const regex = regExpOf(getSearchQuery(view.state));
  if (!counted || error || !regex) return;
  [rescanning, rescanWanted] = [true, false];
  ask({ count: regex });
}

function showRescan({ data }: MessageEvent<RescanAnswer>): void {
  rescanning = false;
  byId('rescan', HTMLOutputElement).value = `${data.milliseconds.toFixed(1)} ms`;
}

function follow(update: ViewUpdate): void {
  update.changes.iterChanges((oldFrom, oldTo, from, _to, insert) => {
    ask({ edit: [from, from + oldTo - oldFrom, insert.toString()] });
  });
  rescanWanted ||=
    update.docChanged || getSearchQuery(update.state) !== getSearchQuery(update.startState);
  if (!update.docChanged) return;
  isEdited = true;
  // Browsers round their clock to a tenth of a millisecond.
  const { lastEdit } = getSearchStatus(view);
  byId('key', HTMLOutputElement).value =
    lastEdit < 0.05 ? 'under 0.1 ms' : `${lastEdit.toFixed(1)} ms`;
}

/** Reads a text part by part, so that the page stays alive. */
async function open(
  name: string,
  size: number,
  parts: Iterable<string> | AsyncIterable<string>,
): Promise<void> {
  if (isEdited && !confirm('Discard your changes to this text?')) return;
  const own = ++opening;
  const copy = new Worker('rescan.js', { type: 'module' });
  let doc = Text.empty;
  let afterReturn = false;
  let hasBadBytes = false;
  title = '';
  for await (const part of parts) {
    if (own !== opening) break;
    const lines = part.slice(afterReturn && part.startsWith('\n') ? 1 : 0).split(/\r\n?|\n/);
    afterReturn = part.endsWith('\r');
    hasBadBytes ||= part.includes('\ufffd');
    copy.postMessage({ edit: [doc.length, doc.length, lines.join('\n')] } satisfies RescanRequest);
    doc = doc.append(Text.of(lines));
    showProgress('reading', doc.length / size);
    await new Promise((resolve) => setTimeout(resolve));
  }
  (own === opening ? worker : copy)?.terminate();
  if (own !== opening) return;
  [worker, rescanning, isEdited] = [copy, false, false];
  title = `${name}, ${(size / 1e6).toFixed(1)} MB${hasBadBytes ? ', with bytes that do not fit that encoding' : ''}`;
  copy.addEventListener('message', showRescan);
  const extensions = [
    basicSetup,
    dynsaSearch({ top: true }),
    EditorState.languageData.of(() => [{ autocomplete: dynsaCompletions }]),
    EditorView.updateListener.of(follow),
    EditorView.contentAttributes.of({ 'aria-label': 'The text' }),
    matchMedia('(prefers-color-scheme: dark)').matches ? oneDark : [],
  ];
  view.setState(EditorState.create({ doc, extensions }));
  openSearchPanel(view);
}

async function* partsOf(file: File, decoder: TextDecoder): AsyncGenerator<string> {
  const PART = 1 << 20;
  for (let at = 0; at < file.size; at += PART)
    yield decoder.decode(await file.slice(at, at + PART).arrayBuffer(), {
      stream: at + PART < file.size,
    });
}

/** The encoding is a guess from the file's start. ASCII may go on as UTF-8. */
async function decodeAndOpen(file: File): Promise<void> {
  const guess = detect(new Uint8Array(await file.slice(0, 1 << 16).arrayBuffer())) ?? 'ASCII';
  const decoder = new TextDecoder(guess === 'ASCII' ? 'utf-8' : guess);
  await open(`${file.name} as ${decoder.encoding}`, file.size, partsOf(file, decoder));
}

function openFile(file: File | undefined): void {
  if (!file) return;
  const fail = (reason: string): void => {
    title = '';
    showProgress(`${file.name} ${reason}`, 0);
  };
  if (file.size > LARGEST_FILE) fail('is larger than the 250 MB that this page opens');
  else
    decodeAndOpen(file).catch(() => {
      fail('cannot be read, or has an encoding that browsers lack');
    });
}

function openSample(size: number): void {
  void open('sample', size, sampleLog(size));
}

byId('small', HTMLElement).addEventListener('click', () => {
  openSample(5e6);
});
byId('large', HTMLElement).addEventListener('click', () => {
  openSample(100e6);
});
byId('open', HTMLElement).addEventListener('click', () => {
  picker.click();
});
picker.addEventListener('change', () => {
  openFile(picker.files?.[0]);
  picker.value = ''; // so that picking the same file again is a change
});
addEventListener('dragover', (event) => {
  event.preventDefault();
});
addEventListener(
  'drop',
  (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    event.stopPropagation(); // CodeMirror would insert the file
    openFile(event.dataTransfer.files[0]);
  },
  { capture: true },
);

setInterval(() => {
  if (!title) return;
  const { copied, indexed } = getSearchStatus(view);
  showProgress(
    `${title}: ${copied < 1 ? 'copying' : indexed < 0.999 ? 'indexing' : 'indexed'}`,
    copied < 1 ? copied : indexed,
  );
  rescanIfWanted();
}, 100);

openSample(5e6);
