// A real CodeMirror in a real Chromium, driven by keys. The parts share one browser and one build of the page.
import './codemirror/finding.js';
import './codemirror/replacing.js';
import './codemirror/deleted.js';
import './codemirror/completion.js';
import './codemirror/storage.js';
