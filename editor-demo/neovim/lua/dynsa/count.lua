-- "k of n" by the library, wherever that is sure to be Neovim's.
local library = require('dynsa.library')
local patterns = require('dynsa.pattern')
local api = vim.api

local MOST_AMBIGUOUS = 40

-- No character follows the one before a bad byte, nor the last of the text.
local BEFORE_BAD_BYTE = '(?s).(?!.)'

local M = {}

local before_bad_byte

--- Offsets in the lines that PCRE2 may read in its own way.
---@param mirror dynsa.Mirror
---@param ambiguous ffi.cdata* the search for the pattern's ambiguous characters
---@param bad ffi.cdata* the search for BEFORE_BAD_BYTE
---@return integer[]|nil nil if there are too many
local function ambiguous_characters(mirror, ambiguous, bad)
  local ambiguous_count, bad_count = library.matches(ambiguous), library.matches(bad) - 1
  if ambiguous_count + bad_count > MOST_AMBIGUOUS then
    return nil
  end
  local offsets = library.offsets(ambiguous, ambiguous_count)
  for _, offset in ipairs(library.offsets(bad, bad_count)) do
    offsets[#offsets + 1] = offset + 1
  end
  local first = library.read(mirror.text, 0, math.min(4, mirror.known)):match('^.[\128-\191]*')
  offsets[#offsets + 1] = first:byte() > 127 and vim.fn.nr2char(vim.fn.char2nr(first)) ~= first and 0 or nil
  return offsets
end

--- Whether the lines at those offsets have no match, by Vim or by PCRE2.
---@param mirror dynsa.Mirror
---@param pattern dynsa.Pattern
---@param search ffi.cdata*
---@param offsets integer[]
---@return boolean
local function lines_are_idle(mirror, pattern, search, offsets)
  for _, offset in ipairs(offsets) do
    local line, start = mirror:line_of(offset)
    if not pattern.own or library.matches(search, start, mirror:offset_of(line + 1)) > 0
      or pattern.own:match_line(mirror.buffer, line) then
      return false
    end
  end
  return true
end

--- A search whose matches start where Neovim's do.
---@param mirror dynsa.Mirror
---@param pattern dynsa.Pattern|nil
---@param microseconds integer|ffi.cdata* for each of three searches
---@return ffi.cdata*|nil search
---@return boolean|nil pending it may yet be had
function M.search(mirror, pattern, microseconds)
  if not pattern or not mirror.whole then
    return nil, pattern ~= nil
  end
  local status, search = mirror:search(pattern.key, pattern.query, microseconds)
  if status == library.OK and mirror.lacks == pattern.ambiguous_key then
    return search
  end
  before_bad_byte = before_bad_byte or assert(library.regex(BEFORE_BAD_BYTE, 0))
  local ambiguous_status, ambiguous =
    mirror:search(pattern.ambiguous_key, pattern.ambiguous, microseconds)
  local bad_status, bad = mirror:search(BEFORE_BAD_BYTE, before_bad_byte, microseconds)
  local worst = math.max(status, ambiguous_status, bad_status)
  if worst ~= library.OK then
    return nil, worst == library.PENDING
  end
  local offsets = ambiguous_characters(mirror, ambiguous, bad)
  mirror.lacks = offsets and #offsets == 0 and pattern.ambiguous_key or nil
  return offsets and lines_are_idle(mirror, pattern, search, offsets) and search or nil
end

--- "k of n" at the cursor of the current window.
---@param mirror dynsa.Mirror
---@param asking dynsa.Asking
---@param microseconds integer|ffi.cdata*
---@return integer|nil k
---@return integer|boolean|nil n or else whether it is pending
function M.at_cursor(mirror, asking, microseconds)
  if not patterns.is_ready() then
    return nil, true
  end
  local search, pending = M.search(mirror, patterns.vim(asking.pattern, asking.typed), microseconds)
  if not search then
    return nil, pending
  end
  local row, column = unpack(api.nvim_win_get_cursor(0))
  local cursor = math.min(mirror:offset_of(row - 1) + column + 1, mirror.known)
  if asking.past_match and library.length_at(search, cursor - 1) > 0 then
    cursor = cursor - 1 -- the next match starts where this one ends
  end
  return library.matches(search, 0, cursor), library.matches(search)
end

return M
