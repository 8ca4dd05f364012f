-- A dynsa_text for each buffer: its lines, each followed by LF.
--
-- It follows on_lines. on_bytes would be shorter, but is wrong for J, :%s and some undos.
local library = require('dynsa.library')
local api = vim.api

local SLICE_MICROSECONDS = 2000
local PAUSE_MILLISECONDS = 100

---@class dynsa.Mirror
---@field buffer integer
---@field text ffi.cdata*|nil nil once it is freed
---@field lines integer
---@field broken boolean an edit could not be followed
---@field typing boolean the last edit only added text, in Insert mode
---@field timer userdata
---@field after_pause function
---@field index_a_slice function
local Mirror = {}
Mirror.__index = Mirror

---@type table<integer, dynsa.Mirror>
local mirrors = {}

local M = {}

---@param buffer integer
---@param first integer
---@param last integer
---@return string
local function read_lines(buffer, first, last)
  local lines = api.nvim_buf_get_lines(buffer, first, last, false)
  lines[#lines + 1] = ''
  return table.concat(lines, '\n')
end

--- After a big buffer has been read. Collected bit by bit, its lines would slow the next keys.
---@param lines integer
local function sweep(lines)
  if lines > 20000 then
    collectgarbage()
  end
end

--- How many bytes two strings share at their starts, or at their ends.
---@param a string
---@param b string
---@param limit integer
---@param at_end boolean
---@return integer
local function shared(a, b, limit, at_end)
  local count, step = 0, 4096
  while step >= 1 do
    local from, to = count + 1, count + step
    if at_end then
      from, to = -to, -from
    end
    if count + step <= limit and a:sub(from, to) == b:sub(from, to) then
      count = count + step
    else
      step = step / 2
    end
  end
  return count
end

---@return integer
function Mirror:length()
  return tonumber(library.C.dynsa_text_length(self.text))
end

--- To dynsa a lone CR ends a line too. In a buffer that has one, LFs must be found instead.
---@return boolean
function Mirror:has_lone_cr()
  return library.C.dynsa_text_line_count(self.text) ~= self.lines + 1
end

---@param line integer from 0
---@return integer
function Mirror:offset_of(line)
  if line == 0 or not self:has_lone_cr() then
    return library.line_start(self.text, line)
  end
  return tonumber(library.find(self.text, library.query('\n', 0), line)[line - 1].offset) + 1
end

---@param offset integer
---@return integer line from 0
---@return integer start of that line
function Mirror:line_of(offset)
  local line = library.size(library.C.dynsa_text_line_of, self.text, offset)
  if self:has_lone_cr() then
    line = library.count(self.text, library.query('\n', 0), offset)
  end
  return line, self:offset_of(line)
end

function Mirror:index_when_idle()
  self.timer:start(PAUSE_MILLISECONDS, 0, self.after_pause)
end

--- Replaces a range, but only where it differs, so that history holds just what was lost.
---@param from integer
---@param to integer
---@param new string
function Mirror:replace(from, to, new)
  local old = library.read(self.text, from, to - from)
  local head = shared(old, new, math.min(#old, #new), false)
  local tail = shared(old, new, math.min(#old, #new) - head, true)
  -- Neither end may fall inside a character.
  while head > 0 and math.floor((old:byte(head + 1) or 0) / 64) == 2 do
    head = head - 1
  end
  while tail > 0 and math.floor(old:byte(-tail) / 64) == 2 do
    tail = tail - 1
  end
  local removed, added = #old - head - tail, new:sub(head + 1, #new - tail)
  local typing = removed == 0 and api.nvim_get_mode().mode:sub(1, 1) == 'i'
  if not (typing and self.typing) then
    library.check(library.C.dynsa_text_commit(self.text, nil))
  end
  self.typing = typing
  library.check(library.C.dynsa_text_replace(self.text, from + head, removed, added, #added))
  self:index_when_idle()
end

---@param first integer
---@param last integer
---@param new_last integer
function Mirror:follow(first, last, new_last)
  local new = read_lines(self.buffer, first, new_last)
  local lines = self.lines - last + new_last
  -- A buffer that loses all its lines still has an empty one.
  self:replace(self:offset_of(first), self:offset_of(last), lines == 0 and '\n' or new)
  self.lines = math.max(lines, 1)
end

function Mirror:reload()
  self:replace(0, self:length(), read_lines(self.buffer, 0, -1))
  self.lines = api.nvim_buf_line_count(self.buffer)
  self.broken = false
  sweep(self.lines)
end

--- In case Neovim has misreported a change. The length is slow to get, so that waits for a pause.
---@param thoroughly boolean
function Mirror:mend(thoroughly)
  local lines = api.nvim_buf_line_count(self.buffer)
  local in_step = not self.broken and lines == self.lines
  if in_step and thoroughly then
    local last = math.max(api.nvim_buf_get_offset(self.buffer, lines - 1), 0)
    in_step = last + #read_lines(self.buffer, lines - 1, lines) == self:length()
  end
  if not in_step then
    self:reload()
  end
end

function Mirror:free()
  if self.text then
    self.timer:close()
    library.C.dynsa_text_free(self.text)
    self.text = nil
    mirrors[self.buffer] = nil
  end
end

---@param buffer integer
---@return dynsa.Mirror
local function attach(buffer)
  local self = setmetatable({ buffer = buffer, lines = api.nvim_buf_line_count(buffer) }, Mirror)
  self.text = library.text(read_lines(buffer, 0, -1), {
    index_memory_limit = vim.g.dynsa_index_memory_limit or 2 ^ 31,
    history_limit = vim.g.dynsa_history_limit or 10000,
  })
  sweep(self.lines)
  self.timer = vim.loop.new_timer()
  self.index_a_slice = function()
    if library.C.dynsa_text_index(self.text, SLICE_MICROSECONDS) == library.PENDING then
      self.timer:start(1, 0, self.index_a_slice)
    end
  end
  self.after_pause = vim.schedule_wrap(function()
    if self.text then
      self:mend(true)
      self.index_a_slice()
    end
  end)
  api.nvim_buf_attach(buffer, false, {
    on_lines = function(_, _, _, first, last, new_last)
      self.broken = self.broken or not self.text
        or not pcall(self.follow, self, first, last, new_last)
      return not self.text
    end,
    on_reload = function()
      self.broken = not self.text or not pcall(self.reload, self)
    end,
    on_detach = function()
      self:free()
    end,
  })
  self:index_when_idle()
  return self
end

--- The mirror of a loaded buffer, made if need be, and equal to it.
---@param buffer integer
---@return dynsa.Mirror|nil
---@return string|nil problem
function M.of(buffer)
  local problem = library.load()
  if problem then
    return nil, problem
  end
  mirrors[buffer] = mirrors[buffer] or attach(buffer)
  mirrors[buffer]:mend(false)
  return mirrors[buffer]
end

function M.free_all()
  for _, mirror in pairs(mirrors) do
    mirror:free()
  end
end

return M
