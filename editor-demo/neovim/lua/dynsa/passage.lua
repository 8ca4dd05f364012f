-- Deleted passages, as the library finds and describes them.
local library = require('dynsa.library')
local _, ffi = pcall(require, 'ffi')

local MOST_LISTED = 1000

---@class dynsa.Passage
---@field mirror dynsa.Mirror
---@field range ffi.cdata* a dynsa_past_match
---@field query ffi.cdata*|nil whose match chooses the line that stands for it
local Passage = {}
Passage.__index = Passage

--- Throws if the buffer has been unloaded since.
---@return ffi.cdata* text
function Passage:text()
  return self.mirror.text or error('dynsa: the buffer of that passage was closed', 0)
end

--- Reads a range of its version, by default the passage.
---@param offset? integer
---@param length? integer
---@return string
function Passage:read(offset, length)
  local range = self.range
  return library.read(self:text(), offset or range.offset, length or range.length, range.version)
end

---@return integer
function Passage:version_length()
  local info = ffi.new('dynsa_version_info[1]')
  library.size(library.C.dynsa_text_versions, self:text(), self.range.version, info, 1)
  return tonumber(info[0].length)
end

--- When it was deleted, its line from 1, and the range of the current text that stands in its place.
---@return {date: string, line: integer, offset: integer, length: integer}
function Passage:info()
  local info = ffi.new('dynsa_passage_info')
  library.check(library.C.dynsa_text_passage_info(self:text(), self.range, info))
  return {
    date = os.date('%Y-%m-%d %H:%M', tonumber(info.time / 1000000)),
    line = tonumber(info.line) + 1,
    offset = tonumber(info.offset),
    length = tonumber(info.length),
  }
end

--- The line that stands for it in a list.
---@return integer offset in its version
---@return integer length
function Passage:line()
  local line = ffi.new('dynsa_past_match')
  library.check(library.C.dynsa_text_passage_line(self:text(), self.range, self.query, line, nil))
  return tonumber(line.offset), tonumber(line.length)
end

--- The ranges of it that have been removed or replaced since.
---@return {offset: integer, length: integer}[]
function Passage:changes()
  local call = library.C.dynsa_text_passage_changes
  local total = library.size(function(out) return call(self:text(), self.range, nil, 0, out) end)
  local ranges, changes = ffi.new('dynsa_match[?]', total), {}
  for i = 1, library.size(call, self:text(), self.range, ranges, total) do
    changes[i] = { offset = tonumber(ranges[i - 1].offset), length = tonumber(ranges[i - 1].length) }
  end
  return changes
end

--- A search for the passages that have a match of each query.
---@class dynsa.PassageSearch
---@field mirror dynsa.Mirror
---@field queries ffi.cdata*[]
---@field handle ffi.cdata*
local Search = {}
Search.__index = Search

--- Searches for a while. It gives the newest passages once they are known.
---@param microseconds integer
---@return dynsa.Passage[]|nil
---@return boolean|nil has_more
function Search:advance(microseconds)
  local status = library.C.dynsa_passage_search_advance(self.handle, microseconds)
  local found, total = ffi.new('dynsa_past_match[?]', MOST_LISTED), ffi.new('size_t[1]')
  if status ~= library.PENDING then
    library.check(status)
  end
  library.C.dynsa_passage_search_find(self.handle, 0, found, MOST_LISTED, total)
  local count = tonumber(total[0])
  if status == library.PENDING and count <= MOST_LISTED then
    return nil
  end
  local passages = {}
  for i = 1, math.min(count, MOST_LISTED) do
    local range = ffi.new('dynsa_past_match', found[i - 1])
    passages[i] = setmetatable({ mirror = self.mirror, range = range, query = self.queries[1] }, Passage)
  end
  return passages, count > MOST_LISTED
end

function Search:free()
  library.C.dynsa_passage_search_free(self.handle)
end

local M = { Search = Search }

---@param mirror dynsa.Mirror
---@param queries ffi.cdata*[] with none, it finds all passages
---@return dynsa.PassageSearch search to be freed before the mirror's text
function M.search(mirror, queries)
  local array, out = ffi.new('const dynsa_query *[?]', #queries, queries), ffi.new('dynsa_passage_search *[1]')
  library.check(library.C.dynsa_passage_search_new(mirror.text, array, #queries, out))
  return setmetatable({ mirror = mirror, queries = queries, handle = out[0] }, Search)
end

return M
