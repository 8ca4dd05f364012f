// A CodeMirror as an application would set it up, and what the tests need to reach into it.
import * as commands from '@codemirror/commands';
import { EditorSelection, EditorState } from '@codemirror/state';
import { oneDark } from '@codemirror/theme-one-dark';
import { basicSetup, EditorView } from 'codemirror';
import { load } from 'dynsa';
import * as search from 'dynsa/codemirror';

import { randomFrom } from '../random.js';

Object.assign(window, { commands, EditorSelection, load, randomFrom, search, logged: [] });

window.openEditor = (doc, { dark, readOnly, ...config } = {}) => {
  window.view?.destroy();
  window.view = new EditorView({
    doc,
    parent: document.body,
    extensions: [
      basicSetup,
      search.dynsaSearch(config),
      EditorState.languageData.of(() => [{ autocomplete: search.dynsaCompletions }]),
      EditorState.readOnly.of(Boolean(readOnly)),
      EditorView.exceptionSink.of((error) => window.logged.push(error.message)),
      dark ? oneDark : [],
    ],
  });
  window.view.focus();
};
