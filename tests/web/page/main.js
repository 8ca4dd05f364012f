// A CodeMirror as an application would set it up, and what the tests need to reach into it.
import * as commands from '@codemirror/commands';
import { Compartment, EditorSelection, EditorState } from '@codemirror/state';
import { oneDark } from '@codemirror/theme-one-dark';
import { basicSetup, EditorView } from 'codemirror';
import { load } from 'dynsa';
import * as search from 'dynsa/codemirror';

import { comparePanels } from './comparing.js';
import { randomFrom } from '../random.js';

Object.assign(window, {
  commands,
  comparePanels,
  EditorSelection,
  load,
  randomFrom,
  search,
  logged: [],
});

window.openEditor = (
  doc,
  { dark, readOnly, wordChars, lineSeparator, ownWords, ...config } = {},
) => {
  const [searching, locking] = [new Compartment(), new Compartment()];
  window.view?.destroy();
  window.withConfig = (other) => searching.reconfigure(search.dynsaSearch(other));
  window.asReadOnly = () => locking.reconfigure(EditorState.readOnly.of(true));
  window.view = new EditorView({
    doc,
    parent: document.body,
    extensions: [
      basicSetup,
      searching.of(search.dynsaSearch(config)),
      wordChars ? EditorState.languageData.of(() => [{ wordChars }]) : [],
      ownWords ? EditorState.languageData.of(() => [{ autocomplete: ownWords }]) : [],
      lineSeparator ? EditorState.lineSeparator.of(lineSeparator) : [],
      EditorState.languageData.of(() => [{ autocomplete: search.dynsaCompletions }]),
      locking.of(EditorState.readOnly.of(Boolean(readOnly))),
      EditorView.exceptionSink.of((error) => window.logged.push(error.message)),
      dark ? oneDark : [],
    ],
  });
  window.view.focus();
};
