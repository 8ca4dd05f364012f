-- A dynsa_text that follows a buffer: its lines, each with an LF after it.
--
-- The first `lines` lines, which are `known` bytes, are those of the buffer. What follows them is yet
-- to be read, or to be compared. Edits that touch one another wait as one, so that history gets only
-- what they come to.
local library = require('dynsa.library')
local lists = require('dynsa.lists')
local api = vim.api

local SLICE_LINES = 10000
local MOST_RECHECKED = 8

---@class dynsa.Copy
---@field buffer integer
---@field text ffi.cdata*|nil nil once it is freed
---@field lines integer
---@field known integer
---@field whole boolean the known lines are the whole buffer, and the whole text
---@field waiting {first: integer, last: integer, lines: string[]}|nil
---@field suspect {first: integer, last: integer}|nil lines that Neovim may have changed unreported
---@field lacks string|nil the key of a search for characters beyond ASCII that found none
local Copy = {}
Copy.__index = Copy

---@param lines string[]
---@return string
local function joined(lines)
  return table.concat(lines, '\n') .. (#lines > 0 and '\n' or '')
end

---@return integer
function Copy:length()
  return library.integer(library.C.dynsa_text_length(self.text))
end

--- To dynsa a lone CR ends a line too. Where there is one, LFs are counted instead.
---@return boolean
function Copy:has_lone_cr()
  return library.size(library.C.dynsa_text_line_of, self.text, self.known) ~= self.lines
end

---@param offset integer
---@return integer breaks before it
function Copy:count_breaks(offset)
  self.line_feed = self.line_feed or library.query('\n', 0)
  self.breaks = self.breaks or library.search(self.text, self.line_feed)
  library.check(library.C.dynsa_search_advance(self.breaks, library.UNTIL_DONE))
  return library.matches(self.breaks, 0, offset)
end

---@param line integer from 0, up to `lines`
---@return integer
function Copy:offset_of(line)
  if not self:has_lone_cr() then
    return library.line_start(self.text, line)
  end
  local low, high = 0, self.known
  while low < high do
    local middle = math.floor((low + high) / 2)
    if self:count_breaks(middle) < line then
      low = middle + 1
    else
      high = middle
    end
  end
  return low
end

---@param offset integer
---@return integer line from 0
---@return integer start of that line
function Copy:line_of(offset)
  local line = self:has_lone_cr() and self:count_breaks(offset)
    or library.size(library.C.dynsa_text_line_of, self.text, offset)
  return line, self:offset_of(line)
end

---@param offset integer
---@param length integer
---@param bytes string whole lines
function Copy:put(offset, length, bytes)
  self.lacks = self.lacks and not bytes:find('[\128-\255]') and self.lacks or nil
  library.check(library.C.dynsa_text_update(self.text, offset, length, bytes, #bytes))
end

---@param first integer
---@param last integer
---@param lines string[]
function Copy:update(first, last, lines)
  local from, to, bytes = self:offset_of(first), self:offset_of(last), joined(lines)
  self:put(from, to - from, bytes)
  self.lines = self.lines - (last - first) + #lines
  self.known = self.known - (to - from) + #bytes
end

function Copy:flush()
  local waiting = self.waiting
  self.waiting = nil
  if waiting then
    self:update(waiting.first, waiting.last, waiting.lines)
  end
end

--- Marks all but the first so many lines as yet to be compared with the buffer.
---@param lines integer
function Copy:doubt(lines)
  self:flush()
  lines = math.min(lines, self.lines)
  self.known, self.lines, self.whole, self.suspect = self:offset_of(lines), lines, false, nil
end

--- Joins an edit to the one that waits, unless they lie apart or that would cost much.
---@param first integer
---@param last integer
---@param new string[]
---@return boolean
function Copy:join(first, last, new)
  local waiting = self.waiting
  if not waiting then
    return false
  end
  local old = waiting.lines
  local ending = waiting.first + #old
  if first > ending or last < waiting.first or #old > 200 + 20 * (last - first + #new) then
    return false
  end
  local lines = vim.list_slice(old, 1, first - waiting.first)
  lists.extend(lines, new)
  lists.extend(lines, old, last - waiting.first + 1)
  self.waiting = {
    first = math.min(first, waiting.first),
    last = waiting.last + math.max(last - ending, 0),
    lines = lines,
  }
  return true
end

--- Reads the lines of the last edit again. Neovim changes some in place after it has told of them.
function Copy:recheck()
  local suspect = self.suspect
  if suspect and self.whole then
    self:flush()
    if api.nvim_buf_line_count(self.buffer) == self.lines then
      local last = math.min(suspect.last, self.lines)
      local first = math.min(suspect.first, last)
      self:update(first, last, api.nvim_buf_get_lines(self.buffer, first, last, false))
    end
  end
end

--- Takes an edit as on_lines reports it. on_bytes gives smaller edits, but is wrong for J, :%s and some undos.
---@param first integer
---@param last integer
---@param new_last integer
function Copy:follow(first, last, new_last)
  local waiting, suspect = self.waiting, self.suspect
  local lines = self.lines + (waiting and #waiting.lines - (waiting.last - waiting.first) or 0)
  if last > lines or lines - last + new_last == 0 then
    return self:doubt(first) -- a buffer that has lost all its lines still has an empty one
  end
  if first == last and first > 0 then
    first = first - 1 -- a put that splits a line tells only of the lines after it
  end
  local new = api.nvim_buf_get_lines(self.buffer, first, new_last, false)
  if not self:join(first, last, new) then
    self:flush()
    self.waiting = { first = first, last = last, lines = new }
  end
  if suspect and (suspect.last <= first or suspect.first >= last) then
    local shift = suspect.first >= last and new_last - last or 0
    self.suspect = { first = suspect.first + shift, last = suspect.last + shift }
    self:recheck()
  end
  local typed = new_last > first and new_last - first <= MOST_RECHECKED
  self.suspect = typed and { first = first, last = new_last } or nil
end

--- Reads or compares the next lines. From a difference on, all the rest is one update.
function Copy:read_on()
  self:flush()
  local lines = api.nvim_buf_get_lines(self.buffer, self.lines, self.lines + SLICE_LINES, false)
  local bytes, rest = joined(lines), self:length() - self.known
  local ends = #lines < SLICE_LINES
  local same = #bytes <= rest and (not ends or #bytes == rest)
    and library.read(self.text, self.known, #bytes) == bytes
  if not same and rest > 0 and not ends then
    lines, ends = api.nvim_buf_get_lines(self.buffer, self.lines, -1, false), true
    bytes = joined(lines)
  end
  if not same then
    self:put(self.known, rest, bytes)
  end
  self.lines, self.known, self.whole = self.lines + #lines, self.known + #bytes, ends
end

--- Applies the waiting edit, and checks the number and length of the lines against the buffer's.
function Copy:settle()
  self:recheck()
  self:flush()
  if self.whole and (api.nvim_buf_line_count(self.buffer) ~= self.lines
    or api.nvim_buf_get_offset(self.buffer, self.lines - 1) ~= self:offset_of(self.lines - 1)) then
    self:doubt(0)
  end
end

return Copy
