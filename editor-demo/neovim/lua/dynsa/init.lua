-- What users call. Each function works on the current buffer.
local library = require('dynsa.library')
local mirrors = require('dynsa.mirror')
local patterns = require('dynsa.pattern')
local api = vim.api

local EXCERPT_BYTES = 200
local MOST_LOST_MATCHES = 1000

local M = {}

---@param message string
local function warn(message)
  vim.notify(message, vim.log.levels.WARN)
end

--- Which match the cursor is on or after, and how many there are.
---@param pattern? string a Vim pattern; the last search if it is not given
---@return integer|nil k nil without the library, or for a regular expression
---@return integer|nil n
function M.count(pattern)
  local mirror = mirrors.of(api.nvim_get_current_buf())
  local query = mirror and patterns.vim(pattern or vim.fn.getreg('/'))
  if not query then
    return nil
  end
  local row, column = unpack(api.nvim_win_get_cursor(0))
  local cursor = math.min(mirror:offset_of(row - 1) + column + 1, mirror:length())
  local k = library.count(mirror.text, query, cursor)
  return k, library.count(mirror.text, query, mirror:length())
end

--- "k of n" for the status line, or nothing if there is no plain search to count.
---@return string
function M.status()
  if vim.fn.getreg('/') == '' or vim.bo.buftype ~= '' then
    return ''
  end
  local k, n = M.count()
  return k and ('%d of %d'):format(k, n) or ''
end

--- For a command. It tells the user if it gives nothing.
---@param text? string plain text; the last search if it is empty
---@return dynsa.Mirror|nil
---@return ffi.cdata*|nil query
local function prepare(text)
  local mirror, problem = mirrors.of(api.nvim_get_current_buf())
  if not mirror then
    return warn(problem)
  end
  local query = (text or '') ~= '' and patterns.plain(text) or patterns.vim(vim.fn.getreg('/'))
  if not query then
    return warn('dynsa: the last search is a regular expression; give plain text instead')
  end
  return mirror, query
end

--- Puts every match into the quickfix list.
---@param text? string
function M.quickfix(text)
  local mirror, query = prepare(text)
  if not mirror then
    return
  end
  local total = library.count(mirror.text, query, mirror:length())
  local matches, found = library.find(mirror.text, query, total)
  local items = {}
  for i = 0, found - 1 do
    local offset = tonumber(matches[i].offset)
    local line, start = mirror:line_of(offset)
    local from = offset - start > EXCERPT_BYTES / 2 and offset or start
    local excerpt = library.read(mirror.text, from, math.min(EXCERPT_BYTES, mirror:length() - from))
    items[i + 1] = {
      bufnr = mirror.buffer,
      lnum = line + 1,
      col = offset - start + 1,
      text = excerpt:match('[^\n]*'):gsub('%z', ' '),
    }
  end
  vim.fn.setqflist({}, ' ', { title = ('dynsa: %d matches'):format(found), items = items })
  if found == 0 then
    warn('dynsa: no matches')
  else
    vim.cmd('cwindow')
  end
end

--- Offers the deleted passages that hold a text, and puts the chosen one at the cursor.
---@param text? string
function M.history(text)
  local mirror, query = prepare(text)
  if not mirror then
    return
  end
  local passages = library.lost_passages(mirror.text, query, MOST_LOST_MATCHES)
  if #passages == 0 then
    return warn('dynsa: nothing like that was deleted')
  end
  -- They are read now, since the buffer may be gone by the time that one is chosen.
  for _, passage in ipairs(passages) do
    passage.bytes = library.read(mirror.text, passage.offset, passage.length, passage.version)
  end
  vim.ui.select(passages, {
    prompt = 'Put back:',
    format_item = function(passage)
      local from = passage.match - passage.offset > 20 and passage.match - passage.offset or 0
      local excerpt = passage.bytes:sub(from + 1, from + 60):gsub('%c', ' ')
      return ('%s (%d bytes)'):format(vim.fn.strtrans(excerpt), passage.length)
    end,
  }, function(passage)
    if passage then
      local whole_lines = passage.bytes:sub(-1) == '\n'
      local lines = vim.split(passage.bytes:sub(1, whole_lines and -2 or -1), '\n', { plain = true })
      api.nvim_put(lines, whole_lines and 'l' or 'c', false, false)
    end
  end)
end

return M
