-- Finding and loading the shared library, and the part of its API that the plugin uses.
local has_ffi, ffi = pcall(require, 'ffi')

local M = { OK = 0, PENDING = 1, IGNORE_CASE = 0x02, WHOLE_WORD = 0x20, TYPOS = 0x2000 }
M.NOT_FOUND, M.LIMIT, M.IO, M.FORMAT, M.INDEX_WORDS = 2, 6, 8, 9, 0x80000

local DECLARATIONS = [[
typedef struct dynsa_text dynsa_text;
typedef struct dynsa_query dynsa_query;
typedef struct dynsa_search dynsa_search;
typedef struct dynsa_privacy dynsa_privacy;
typedef struct dynsa_words dynsa_words;
typedef struct dynsa_passage_search dynsa_passage_search;
typedef struct {
  size_t size;
  void *allocator[3];
  size_t index_memory_limit, history_limit;
  unsigned flags;
  size_t index_stride, thread_limit;
  void *pool;
  const dynsa_words *words;
} dynsa_options;
typedef struct { uint32_t first, last, kind; } dynsa_word_range;
typedef struct { size_t offset, length; } dynsa_match;
typedef struct { uint64_t version; size_t offset, length; } dynsa_past_match;
typedef struct { uint64_t version, parent; int64_t time; size_t length; } dynsa_version_info;
typedef struct { int64_t time; size_t line, offset, length; } dynsa_passage_info;
typedef struct { size_t count, length; char word[128]; } dynsa_completion;
typedef struct dynsa_store dynsa_store;
typedef struct dynsa_document dynsa_document;
typedef struct dynsa_store_search dynsa_store_search;
typedef struct { const char *folder; uint64_t cap; bool keeps_private; } dynsa_store_options;
typedef struct {
  const dynsa_options *text;
  bool reads_file, in_memory, is_read_only, keeps_index, keeps_work;
} dynsa_document_options;
typedef struct {
  const char *path;
  uint64_t saved, removed, work;
  const char *crash_path;
  unsigned mode;
  int error, private_reason;
  bool is_stored, has_past, was_damaged, was_erased, is_shared, is_undecoded, work_is_outdated;
} dynsa_document_info;
typedef struct {
  char id[17];
  bool is_removed;
  const char *path;
  int64_t time;
  size_t line;
  const char *bytes;
  size_t length;
  dynsa_match shown, match;
} dynsa_lost_passage;
const char *dynsa_status_text(int);
void dynsa_text_free(dynsa_text *);
size_t dynsa_text_length(const dynsa_text *);
int dynsa_text_line_of(const dynsa_text *, size_t, size_t *);
int dynsa_text_line_at(const dynsa_text *, size_t, size_t *, size_t *);
int dynsa_text_read(const dynsa_text *, size_t, size_t, void *);
int dynsa_text_update(dynsa_text *, size_t, size_t, const void *, size_t);
int dynsa_text_statistics(const dynsa_text *, size_t *, size_t);
int dynsa_text_shrink_index(dynsa_text *, size_t);
int dynsa_store_new(const dynsa_options *, const dynsa_store_options *, dynsa_store **);
void dynsa_store_free(dynsa_store *);
int dynsa_store_open(dynsa_store *, const char *, const dynsa_document_options *, dynsa_text **, dynsa_document **);
int dynsa_store_import(dynsa_store *, const char *, const void *, size_t, int64_t);
int dynsa_store_search_new(dynsa_store *, const dynsa_query **, size_t, const void *, dynsa_store_search **);
void dynsa_store_search_free(dynsa_store_search *);
int dynsa_store_search_next(dynsa_store_search *, uint64_t, dynsa_lost_passage *);
size_t dynsa_store_search_unread(const dynsa_store_search *);
int dynsa_document_poll(dynsa_document *);
int dynsa_document_overwriting(dynsa_document *, const char *, const dynsa_text *);
int dynsa_document_saved(dynsa_document *, const char *);
int dynsa_document_refresh(dynsa_document *);
int dynsa_document_allow(dynsa_document *, bool);
int dynsa_document_check_privacy(dynsa_document *);
int dynsa_document_close(dynsa_document *, bool);
int dynsa_document_find(const dynsa_document *, const char *, dynsa_past_match *);
dynsa_document_info dynsa_document_describe(const dynsa_document *);
int dynsa_text_passage_bytes(const dynsa_text *, dynsa_past_match, void *, size_t *);
char *strerror(int);
int dynsa_privacy_new(const dynsa_options *, dynsa_privacy **);
void dynsa_privacy_free(dynsa_privacy *);
int dynsa_privacy_check(const dynsa_privacy *, const char *, const dynsa_text *, int *);
const char *dynsa_private_reason_text(int);
bool dynsa_history_is_turned_off(void);
const char *dynsa_library_version(void);
int dynsa_pool_new(const dynsa_options *, void **);
int dynsa_query_new_line_regex(const dynsa_options *, const void *, size_t, unsigned, int, void *,
                               dynsa_query **);
int dynsa_search_new(dynsa_text *, const dynsa_query *, dynsa_search **);
void dynsa_search_free(dynsa_search *);
int dynsa_search_advance(dynsa_search *, uint64_t);
int dynsa_search_count(const dynsa_search *, size_t, size_t, size_t *);
int dynsa_search_find(const dynsa_search *, size_t, size_t, dynsa_match *, size_t, size_t *);
int dynsa_text_commit_or_checkout(dynsa_text *, uint64_t *);
int dynsa_text_index(dynsa_text *, uint64_t);
int dynsa_query_new(const dynsa_options *, const void *, size_t, unsigned, dynsa_query **);
void dynsa_query_free(dynsa_query *);
int dynsa_text_count(const dynsa_text *, const dynsa_query *, size_t, size_t, size_t *);
int dynsa_text_find(const dynsa_text *, const dynsa_query *, size_t, size_t, dynsa_match *, size_t,
                    size_t *);
int dynsa_text_complete(const dynsa_text *, const void *, size_t, unsigned, dynsa_completion *, size_t,
                        size_t *);
int dynsa_words_new(const dynsa_options *, const dynsa_word_range *, size_t, dynsa_words **);
int dynsa_text_set_words(dynsa_text *, const dynsa_words *);
int dynsa_passage_search_new(dynsa_text *, const dynsa_query **, size_t, dynsa_passage_search **);
void dynsa_passage_search_free(dynsa_passage_search *);
int dynsa_passage_search_advance(dynsa_passage_search *, uint64_t);
int dynsa_passage_search_find(const dynsa_passage_search *, size_t, dynsa_past_match *, size_t, size_t *);
int dynsa_text_versions(const dynsa_text *, uint64_t, dynsa_version_info *, size_t, size_t *);
int dynsa_text_passage_info(const dynsa_text *, dynsa_past_match, dynsa_passage_info *);
int dynsa_text_passage_line(const dynsa_text *, dynsa_past_match, const dynsa_query *, dynsa_past_match *,
                            dynsa_match *);
int dynsa_text_passage_changes(const dynsa_text *, dynsa_past_match, dynsa_match *, size_t, size_t *);
int dynsa_text_read_version(const dynsa_text *, uint64_t, size_t, size_t, void *);
]]

M.checkout = vim.fn.fnamemodify(vim.fn.resolve(debug.getinfo(1, 'S').source:sub(2)), ':p:h:h:h:h:h')
M.UNTIL_DONE = has_ffi and ffi.new('uint64_t', 0) - 1 -- LuaJIT's versions convert a plain -1 differently
M.NO_VERSION = M.UNTIL_DONE
local END = M.UNTIL_DONE
local declared = false

--- Whether a library is of the release that the declarations above are for. A checkout may have an earlier build.
---@param library ffi.namespace*
---@return boolean
local function is_of_series(library)
  local has_version, version = pcall(function() return ffi.string(library.dynsa_library_version()) end)
  return has_version and vim.startswith(version, '0.3.')
end

--- Sets `M.C` to the library. It may be called again, once the library has been built.
---@return string|nil problem what to do about it, if the library is not there
function M.load()
  if M.C then
    return nil
  elseif not has_ffi then
    return 'dynsa: this Neovim was built without LuaJIT, which the plugin needs'
  elseif not declared then
    ffi.cdef(DECLARATIONS)
    declared = true
  end
  local places = { M.checkout .. '/build/libdynsa.so', 'libdynsa.so.1' }
  for _, place in ipairs(vim.g.dynsa_library and { vim.g.dynsa_library } or places) do
    local found, library = pcall(ffi.load, place)
    if found and is_of_series(library) then
      M.C, M.place = library, place
      return nil
    end
  end
  return ('dynsa: %s is missing or of another release. Run "make lib" in dynsa\'s source folder, as '
    .. ':DynsaBuild does, or set g:dynsa_library to its path.'):format(vim.g.dynsa_library or 'libdynsa.so')
end

--- Describes a status. It may read errno, so call it straight after the call that failed.
---@param status integer
---@return string
function M.words_of(status)
  return ffi.string(status == M.IO and ffi.C.strerror(ffi.errno()) or M.C.dynsa_status_text(status))
end

---@param status integer
function M.check(status)
  if status ~= M.OK then
    error('dynsa: ' .. M.words_of(status), 0)
  end
end

--- A C integer as a Lua number.
---@param value ffi.cdata*
---@return integer
function M.integer(value)
  return tonumber(value) --[[@as integer]]
end

--- Calls a function whose last parameter takes a size_t, and returns that.
---@param call function
---@param ... any its other arguments
---@return integer
function M.size(call, ...)
  local arguments = { ... }
  local out = ffi.new('size_t[1]')
  arguments[#arguments + 1] = out
  M.check(call(unpack(arguments)))
  return M.integer(out[0])
end

---@param pattern string
---@param flags integer
---@param words? ffi.cdata* what a whole word is
---@return ffi.cdata* query which the garbage collector frees
function M.query(pattern, flags, words)
  local out = ffi.new('dynsa_query *[1]')
  M.check(M.C.dynsa_query_new(ffi.new('dynsa_options', { words = words }), pattern, #pattern, flags, out))
  return ffi.gc(out[0], M.C.dynsa_query_free)
end

---@param text ffi.cdata*
---@param query ffi.cdata*
---@param to integer
---@return integer count of the matches that start before `to`
function M.count(text, query, to)
  return M.size(M.C.dynsa_text_count, text, query, 0, to)
end

---@param text ffi.cdata*
---@param query ffi.cdata*
---@param count integer
---@return ffi.cdata* matches the first ones, numbered from 0
---@return integer found
function M.find(text, query, count)
  local matches = ffi.new('dynsa_match[?]', count)
  local length = M.C.dynsa_text_length(text)
  return matches, M.size(M.C.dynsa_text_find, text, query, 0, length, matches, count)
end

---@param text ffi.cdata*
---@param offset integer
---@param length integer
---@param version? ffi.cdata* the current text if it is not given
---@return string
function M.read(text, offset, length, version)
  local bytes = ffi.new('char[?]', length)
  M.check(version and M.C.dynsa_text_read_version(text, version, offset, length, bytes)
    or M.C.dynsa_text_read(text, offset, length, bytes))
  return ffi.string(bytes, length)
end

--- A regular expression in which only LF ends a line.
---@param pattern string
---@param flags integer
---@return ffi.cdata*|nil query nil if PCRE2 refuses it
function M.regex(pattern, flags)
  local out = ffi.new('dynsa_query *[1]')
  local status = M.C.dynsa_query_new_line_regex(nil, pattern, #pattern, flags, 1, nil, out)
  return status == M.OK and ffi.gc(out[0], M.C.dynsa_query_free) or nil
end

---@param text ffi.cdata*
---@param query ffi.cdata*
---@return ffi.cdata* search for dynsa_search_free
function M.search(text, query)
  local out = ffi.new('dynsa_search *[1]')
  M.check(M.C.dynsa_search_new(text, query, out))
  return out[0]
end

--- How many matches of a search that has caught up start in a range, or anywhere.
---@param search ffi.cdata*
---@param from? integer
---@param to? integer
---@return integer
function M.matches(search, from, to)
  return M.size(M.C.dynsa_search_count, search, from or 0, to or END)
end

--- Where the first matches of a search that has caught up start.
---@param search ffi.cdata*
---@param count integer
---@return integer[]
function M.offsets(search, count)
  if count == 0 then
    return {}
  end
  local matches, offsets = ffi.new('dynsa_match[?]', count), {}
  for i = 1, M.size(M.C.dynsa_search_find, search, 0, END, matches, count) do
    offsets[i] = M.integer(matches[i - 1].offset)
  end
  return offsets
end

--- The length of the match that starts at an offset, or 0.
---@param search ffi.cdata*
---@param offset integer
---@return integer
function M.length_at(search, offset)
  local match = ffi.new('dynsa_match[1]')
  M.size(M.C.dynsa_search_find, search, offset, offset + 1, match, 1)
  return M.integer(match[0].length)
end

---@param ranges integer[][] the first and last code point and the kind of each, in rising order
---@return ffi.cdata* words a rule that is never freed
function M.words(ranges)
  local out = ffi.new('dynsa_words *[1]')
  M.check(M.C.dynsa_words_new(nil, ffi.new('dynsa_word_range[?]', #ranges, ranges), #ranges, out))
  return out[0]
end

---@alias dynsa.Completion {word: string, count: integer}

---@param text ffi.cdata*
---@param prefix string
---@param flags integer
---@param most integer
---@return dynsa.Completion[] words the most frequent first
function M.complete(text, prefix, flags, most)
  local found, words = ffi.new('dynsa_completion[?]', most), {}
  for i = 1, M.size(M.C.dynsa_text_complete, text, prefix, #prefix, flags, found, most) do
    words[i] = { word = ffi.string(found[i - 1].word), count = M.integer(found[i - 1].count) }
  end
  return words
end

--- Why a path is private, as a clause that follows "because". One that cannot be judged counts as private.
---@param path string
---@return string|nil reason nil if it is not private
function M.private_reason(path)
  local privacy, reason = ffi.new('dynsa_privacy *[1]'), ffi.new('int[1]')
  local status = M.C.dynsa_privacy_new(nil, privacy)
  if status == M.OK then
    status = M.C.dynsa_privacy_check(privacy[0], path, nil, reason)
    M.C.dynsa_privacy_free(privacy[0])
  end
  if status ~= M.OK then
    return 'it could not be checked for secrets: ' .. ffi.string(M.C.dynsa_status_text(status))
  elseif reason[0] ~= 0 then
    return ffi.string(M.C.dynsa_private_reason_text(reason[0]))
  end
  return nil
end

local pool

--- The options of a mirror's text. All share one pool of workers.
---@param options table fields of dynsa_options
---@return ffi.cdata*
function M.text_options(options)
  if not pool then
    local made = ffi.new('void *[1]')
    M.check(M.C.dynsa_pool_new(nil, made))
    pool = made[0]
  end
  options.size, options.pool, options.flags = ffi.sizeof('dynsa_options'), pool, M.INDEX_WORDS
  return (ffi.new('dynsa_options', options))
end

---@param text ffi.cdata*
---@return {memory: integer, index_memory: integer, indexed_bytes: integer}
function M.statistics(text)
  local fields = ffi.new('size_t[3]')
  M.check(M.C.dynsa_text_statistics(text, fields, ffi.sizeof(fields)))
  return {
    memory = M.integer(fields[0]),
    index_memory = M.integer(fields[1]),
    indexed_bytes = M.integer(fields[2]),
  }
end

---@param text ffi.cdata*
---@param line integer as the library counts, from 0
---@return integer
function M.line_start(text, line)
  local out = ffi.new('size_t[1]')
  M.check(M.C.dynsa_text_line_at(text, line, out, nil))
  return M.integer(out[0])
end

return M
