-- "k of n" by the library, wherever that is sure to be Neovim's.
local library = require('dynsa.library')
local patterns = require('dynsa.pattern')
local api = vim.api

local MOST_ODD_PLACES = 40

local M = {}

--- Whether the lines that PCRE2 may read in its own way have no match, by either.
---@param mirror dynsa.Mirror
---@param pattern dynsa.Pattern
---@param search ffi.cdata*
---@param odd ffi.cdata*
---@return boolean
local function odd_lines_are_idle(mirror, pattern, search, odd)
  local offsets = library.offsets(odd, mirror.known, MOST_ODD_PLACES + 1)
  if #offsets > MOST_ODD_PLACES then
    return false
  end
  -- The last place is the text's end. A bad byte at its start has no character before it to be found.
  local first = library.read(mirror.text, 0, math.min(4, mirror.known)):match('^.[\128-\191]*')
  offsets[#offsets] = first:byte() > 127 and vim.fn.nr2char(vim.fn.char2nr(first)) ~= first and -1 or nil
  for _, offset in ipairs(offsets) do
    local line, start = mirror:line_of(math.min(offset + 1, mirror.known - 1))
    local ending = mirror:offset_of(line + 1)
    if not pattern.own or library.size(library.C.dynsa_search_count, search, start, ending) > 0
      or pattern.own:match_line(mirror.buffer, line) then
      return false
    end
  end
  return true
end

--- A search whose matches start where Neovim's do.
---@param mirror dynsa.Mirror
---@param pattern dynsa.Pattern|nil
---@param microseconds integer|ffi.cdata*
---@return ffi.cdata*|nil search
---@return boolean|nil pending it may yet be had
function M.search(mirror, pattern, microseconds)
  if not pattern or not mirror.whole then
    return nil, pattern ~= nil
  end
  local status, search = mirror:search(pattern.key, pattern.query, microseconds)
  local odd_status, odd = mirror:search(pattern.odd_key, pattern.odd, microseconds)
  if status == library.OK and odd_status == library.OK then
    return odd_lines_are_idle(mirror, pattern, search, odd) and search or nil
  end
  return nil, status <= library.PENDING and odd_status <= library.PENDING
end

--- For the current window.
---@param mirror dynsa.Mirror
---@param pattern string
---@param microseconds integer|ffi.cdata*
---@return integer|nil k
---@return integer|boolean|nil n or else whether it is pending
function M.at_cursor(mirror, pattern, microseconds)
  local search, pending = M.search(mirror, patterns.vim(pattern), microseconds)
  if not search then
    return nil, pending
  end
  local row, column = unpack(api.nvim_win_get_cursor(0))
  local cursor = math.min(mirror:offset_of(row - 1) + column + 1, mirror.known)
  local count = library.C.dynsa_search_count
  return library.size(count, search, 0, cursor), library.size(count, search, 0, mirror.known)
end

return M
