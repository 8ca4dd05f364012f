-- Deleted passages, as the library finds and describes them.
local library = require('dynsa.library')
local _, ffi = pcall(require, 'ffi')

local MOST_LISTED = 1000

---@param microseconds ffi.cdata*
---@return string
local function date_of(microseconds)
  return os.date('%Y-%m-%d %H:%M', library.integer(microseconds / 1000000)) --[[@as string]]
end

---@class dynsa.Passage
---@field document dynsa.Document
---@field range ffi.cdata* a dynsa_past_match
---@field query ffi.cdata*|nil whose match chooses the line that stands for it
local Passage = {}
Passage.__index = Passage

--- The text that has the passage. Throws if its buffer has been unloaded since.
---@return ffi.cdata* text
function Passage:text()
  return self.document.text or error('dynsa: the buffer of that passage was closed', 0)
end

--- Reads a range of its version, by default the passage.
---@param offset? integer
---@param length? integer
---@return string
function Passage:read(offset, length)
  local range = self.range
  return library.read(self:text(), offset or range.offset, length or range.length, range.version)
end

--- The passage's bytes, with the line breaks of the current text.
---@return string
function Passage:bytes()
  local room = ffi.new('char[?]', 2 * self.range.length)
  return ffi.string(room, library.size(library.C.dynsa_text_passage_bytes, self:text(), self.range, room))
end

---@return integer
function Passage:version_length()
  local info = ffi.new('dynsa_version_info[1]')
  library.size(library.C.dynsa_text_versions, self:text(), self.range.version, info, 1)
  return library.integer(info[0].length)
end

--- When it was deleted, its line from 1, and the range of the current text that stands in its place.
---@return {date: string, line: integer, offset: integer, length: integer}
function Passage:info()
  local info = ffi.new('dynsa_passage_info')
  library.check(library.C.dynsa_text_passage_info(self:text(), self.range, info))
  return {
    date = date_of(info.time),
    line = library.integer(info.line) + 1,
    offset = library.integer(info.offset),
    length = library.integer(info.length),
  }
end

--- The line that stands for the passage in a list.
---@return integer offset in its version
---@return integer length
function Passage:line()
  local line = ffi.new('dynsa_past_match')
  library.check(library.C.dynsa_text_passage_line(self:text(), self.range, self.query, line, nil))
  return library.integer(line.offset), library.integer(line.length)
end

--- The ranges of the passage that have been removed or replaced since.
---@return {offset: integer, length: integer}[]
function Passage:changes()
  local call = library.C.dynsa_text_passage_changes
  local total = library.size(function(out) return call(self:text(), self.range, nil, 0, out) end)
  local ranges, changes = ffi.new('dynsa_match[?]', total), {}
  for i = 1, library.size(call, self:text(), self.range, ranges, total) do
    changes[i] = { offset = library.integer(ranges[i - 1].offset), length = library.integer(ranges[i - 1].length) }
  end
  return changes
end

--- A search gives rows: passages of one buffer, or what the store tells of those of all files.
---@alias dynsa.StoredRow {id: string, path: string, date: string, line: integer, shown: string, is_removed: boolean}
---@alias dynsa.Search {advance: function, free: function}

---@class dynsa.PassageSearch
---@field document dynsa.Document
---@field queries ffi.cdata*[]
---@field handle ffi.cdata*
local Search = {}
Search.__index = Search

local NEWEST = ('the newest %d'):format(MOST_LISTED)

--- Searches for a while. It gives the newest passages once they are known.
---@param microseconds integer
---@return dynsa.Passage[]|nil
---@return string|nil remark on what is left out
function Search:advance(microseconds)
  local status = library.C.dynsa_passage_search_advance(self.handle, microseconds)
  local found, total = ffi.new('dynsa_past_match[?]', MOST_LISTED), ffi.new('size_t[1]')
  if status ~= library.PENDING then
    library.check(status)
  end
  library.C.dynsa_passage_search_find(self.handle, 0, found, MOST_LISTED, total)
  local count = library.integer(total[0])
  if status == library.PENDING and count <= MOST_LISTED then
    return nil
  end
  local passages = {}
  for i = 1, math.min(count, MOST_LISTED) do
    local range = ffi.new('dynsa_past_match', found[i - 1])
    passages[i] = setmetatable({ document = self.document, range = range, query = self.queries[1] }, Passage)
  end
  return passages, count > MOST_LISTED and NEWEST or nil
end

function Search:free()
  library.C.dynsa_passage_search_free(self.handle)
end

---@class dynsa.StoreSearch
---@field queries ffi.cdata*[]
---@field handle ffi.cdata*
---@field rows dynsa.StoredRow[]
local StoreSearch = {}
StoreSearch.__index = StoreSearch

---@param microseconds integer
---@return dynsa.StoredRow[]|nil
---@return string|nil remark
function StoreSearch:advance(microseconds)
  local lost, deadline = ffi.new('dynsa_lost_passage'), vim.loop.hrtime() / 1e3 + microseconds
  repeat
    local status = library.C.dynsa_store_search_next(self.handle, microseconds, lost)
    if status == library.NOT_FOUND then
      local unread = library.integer(library.C.dynsa_store_search_unread(self.handle))
      return self.rows, unread > 0 and ('%d histories could not be read'):format(unread) or nil
    elseif status == library.PENDING then
      return nil
    end
    library.check(status)
    if #self.rows == MOST_LISTED then
      return self.rows, NEWEST
    end
    table.insert(self.rows, {
      id = ffi.string(lost.id),
      path = ffi.string(lost.path),
      date = date_of(lost.time),
      line = library.integer(lost.line) + 1,
      shown = ffi.string(lost.bytes + lost.shown.offset, lost.shown.length),
      is_removed = lost.is_removed,
    })
  until vim.loop.hrtime() / 1e3 >= deadline
  return nil
end

function StoreSearch:free()
  library.C.dynsa_store_search_free(self.handle)
end

local M = { Search = Search }

---@param document dynsa.Document
---@param queries ffi.cdata*[] with none, it finds all passages
---@return dynsa.PassageSearch search to be freed before the document
function M.search(document, queries)
  local array, out = ffi.new('const dynsa_query *[?]', #queries, queries), ffi.new('dynsa_passage_search *[1]')
  library.check(library.C.dynsa_passage_search_new(document.text, array, #queries, out))
  return setmetatable({ document = document, queries = queries, handle = out[0] }, Search)
end

---@param store ffi.cdata*
---@param queries ffi.cdata*[]
---@return dynsa.StoreSearch
function M.search_store(store, queries)
  local array, out = ffi.new('const dynsa_query *[?]', #queries, queries), ffi.new('dynsa_store_search *[1]')
  library.check(library.C.dynsa_store_search_new(store, array, #queries, nil, out))
  return setmetatable({ queries = queries, handle = out[0], rows = {} }, StoreSearch)
end

---@param document dynsa.Document
---@param id string
---@param query ffi.cdata*|nil
---@return dynsa.Passage|nil
function M.find(document, id, query)
  local range = ffi.new('dynsa_past_match')
  if library.C.dynsa_document_find(document.handle, id, range) ~= library.OK then
    return nil
  end
  return setmetatable({ document = document, range = range, query = query }, Passage)
end

return M
