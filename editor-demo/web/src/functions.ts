/** An address in the module's memory. That has at most 2 GiB, so none is negative. */
export type Pointer = number;
type Status = number;

/**
 * The module's functions, as declared in include/dynsa. A struct that C takes by value is passed by
 * its address. The build exports the names that it finds here.
 */
export interface Functions {
  _initialize: () => void;
  realloc: (block: Pointer, size: number) => Pointer;
  free: (block: Pointer) => void;
  export_to_host: (text: Pointer, flags: number) => Status;

  dynsa_text_new: (options: Pointer, bytes: Pointer, length: number, out: Pointer) => Status;
  dynsa_text_import: (options: Pointer, bytes: Pointer, length: number, out: Pointer) => Status;
  dynsa_text_free: (text: Pointer) => void;
  dynsa_text_length: (text: Pointer) => number;
  dynsa_text_read: (text: Pointer, offset: number, length: number, out: Pointer) => Status;
  dynsa_text_replace: (
    text: Pointer,
    at: number,
    old: number,
    bytes: Pointer,
    size: number,
  ) => Status;
  dynsa_text_update: (
    text: Pointer,
    at: number,
    old: number,
    bytes: Pointer,
    size: number,
  ) => Status;
  dynsa_text_index: (text: Pointer, microseconds: bigint) => Status;
  dynsa_text_shrink_index: (text: Pointer, limit: number) => Status;
  dynsa_text_statistics: (text: Pointer, out: Pointer, size: number) => Status;
  dynsa_text_to_units: (text: Pointer, offset: number, unit: number, out: Pointer) => Status;
  dynsa_text_from_units: (text: Pointer, units: number, unit: number, out: Pointer) => Status;
  dynsa_text_complete: (
    text: Pointer,
    prefix: Pointer,
    length: number,
    flags: number,
    ...page: Page
  ) => Status;

  dynsa_query_new: (
    options: Pointer,
    pattern: Pointer,
    length: number,
    flags: number,
    out: Pointer,
  ) => Status;
  dynsa_query_new_regex: (
    options: Pointer,
    pattern: Pointer,
    length: number,
    flags: number,
    error: Pointer,
    out: Pointer,
  ) => Status;
  dynsa_query_free: (query: Pointer) => void;
  dynsa_query_group_count: (query: Pointer) => number;
  dynsa_text_count: (
    text: Pointer,
    query: Pointer,
    from: number,
    to: number,
    out: Pointer,
  ) => Status;
  dynsa_text_find: (
    text: Pointer,
    query: Pointer,
    from: number,
    to: number,
    ...page: Page
  ) => Status;
  dynsa_text_find_groups: (
    text: Pointer,
    query: Pointer,
    from: number,
    to: number,
    ...page: Page
  ) => Status;
  dynsa_text_find_last: (
    text: Pointer,
    query: Pointer,
    from: number,
    to: number,
    out: Pointer,
  ) => Status;

  dynsa_search_new: (text: Pointer, query: Pointer, out: Pointer) => Status;
  dynsa_search_free: (search: Pointer) => void;
  dynsa_search_advance: (search: Pointer, microseconds: bigint) => Status;
  dynsa_search_count: (search: Pointer, from: number, to: number, out: Pointer) => Status;
  dynsa_search_find: (search: Pointer, from: number, to: number, ...page: Page) => Status;
  dynsa_search_find_last: (search: Pointer, from: number, to: number, out: Pointer) => Status;

  dynsa_text_commit: (text: Pointer, out: Pointer) => Status;
  dynsa_text_commit_at: (text: Pointer, time: bigint, out: Pointer) => Status;
  dynsa_text_commit_or_checkout: (text: Pointer, out: Pointer) => Status;
  dynsa_text_forget: (text: Pointer) => Status;
  dynsa_text_versions: (text: Pointer, from: bigint, ...page: Page) => Status;
  dynsa_text_read_version: (
    text: Pointer,
    version: bigint,
    at: number,
    size: number,
    out: Pointer,
  ) => Status;
  dynsa_text_passage_info: (text: Pointer, passage: Pointer, out: Pointer) => Status;
  dynsa_text_passage_line: (
    text: Pointer,
    passage: Pointer,
    query: Pointer,
    out: Pointer,
    match: Pointer,
  ) => Status;
  dynsa_text_passage_changes: (text: Pointer, passage: Pointer, ...page: Page) => Status;
  dynsa_passage_search_new: (
    text: Pointer,
    queries: Pointer,
    count: number,
    out: Pointer,
  ) => Status;
  dynsa_passage_search_free: (search: Pointer) => void;
  dynsa_passage_search_advance: (search: Pointer, microseconds: bigint) => Status;
  dynsa_passage_search_find: (search: Pointer, skipped: number, ...page: Page) => Status;

  dynsa_words_new: (options: Pointer, ranges: Pointer, count: number, out: Pointer) => Status;
  dynsa_text_set_words: (text: Pointer, words: Pointer) => Status;
  dynsa_text_set_note: (text: Pointer, bytes: Pointer, length: number) => Status;
  dynsa_text_note: (text: Pointer, length: Pointer) => Pointer;

  dynsa_store_new: (options: Pointer, settings: Pointer, out: Pointer) => Status;
  dynsa_store_free: (store: Pointer) => void;
  dynsa_store_open: (
    store: Pointer,
    path: Pointer,
    options: Pointer,
    text: Pointer,
    out: Pointer,
  ) => Status;
  dynsa_store_renamed: (store: Pointer, from: Pointer, to: Pointer) => Status;
  dynsa_store_removed: (store: Pointer, path: Pointer) => Status;
  dynsa_store_erase: (store: Pointer, path: Pointer) => Status;
  dynsa_store_import: (
    store: Pointer,
    path: Pointer,
    bytes: Pointer,
    length: number,
    time: bigint,
  ) => Status;
  dynsa_store_search_new: (
    store: Pointer,
    queries: Pointer,
    count: number,
    filter: Pointer,
    out: Pointer,
  ) => Status;
  dynsa_recorder_new: (store: Pointer, folder: Pointer, out: Pointer) => Status;
  dynsa_recorder_free: (recorder: Pointer) => void;
  dynsa_recorder_check: (
    recorder: Pointer,
    paths: Pointer,
    length: number,
    ignored: number,
  ) => Status;
  dynsa_recorder_changed: (recorder: Pointer, path: Pointer) => Status;
  dynsa_recorder_removed: (recorder: Pointer, path: Pointer) => Status;
  dynsa_recorder_run: (recorder: Pointer, microseconds: bigint, wait: Pointer) => Status;
  dynsa_store_search_free: (search: Pointer) => void;
  dynsa_store_search_next: (search: Pointer, microseconds: bigint, out: Pointer) => Status;
  dynsa_store_search_unread: (search: Pointer) => number;
  dynsa_document_poll: (document: Pointer) => Status;
  dynsa_document_store: (document: Pointer) => Status;
  dynsa_document_overwriting: (document: Pointer, path: Pointer, old: Pointer) => Status;
  dynsa_document_saved: (document: Pointer, path: Pointer) => Status;
  dynsa_document_copied_from: (document: Pointer, original: Pointer) => Status;
  dynsa_document_refresh: (document: Pointer) => Status;
  dynsa_document_allow: (document: Pointer, isAllowed: number) => Status;
  dynsa_document_check_privacy: (document: Pointer) => Status;
  dynsa_document_close: (document: Pointer, discard: number) => Status;
  dynsa_document_describe: (out: Pointer, document: Pointer) => void;
  dynsa_document_find: (document: Pointer, id: Pointer, out: Pointer) => Status;
  matches_to_units: (text: Pointer, matches: Pointer, count: number) => number;
  describe_errno: () => Pointer;
  dynsa_private_reason_text: (reason: number) => Pointer;
  dynsa_history_is_turned_off: () => number;
}

/** The last arguments of a function that writes into an array. */
export type Page = [out: Pointer, capacity: number, found: Pointer];
