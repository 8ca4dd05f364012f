-- Read-only buffers that show a deleted passage in its old version.
local library = require('dynsa.library')

local api = vim.api

local CONTEXT_BYTES = 8000

local namespace = api.nvim_create_namespace('dynsa.preview')

local M = {}

--- Maps offsets to positions, for lines that start at `start` in their version.
---@param lines string[]
---@param start integer
---@return fun(offset: integer): integer, integer position a row from 0 and a column, for offsets that do not fall
local function positions(lines, start)
  local row = 1
  return function(offset)
    while row < #lines and offset > start + #lines[row] do
      start, row = start + #lines[row] + 1, row + 1
    end
    return row - 1, math.min(offset - start, #lines[row])
  end
end

---@param buffer integer
---@param position fun(offset: integer): integer, integer
---@param ranges {offset: integer, length: integer}[] in their order
---@param group string
---@param priority integer
local function highlight(buffer, position, ranges, group, priority)
  for _, range in ipairs(ranges) do
    local row, column = position(range.offset)
    local end_row, end_column = position(range.offset + range.length)
    api.nvim_buf_set_extmark(buffer, namespace, row, column, {
      end_row = end_row, end_col = end_column, hl_group = group, priority = priority,
    })
  end
end

--- The passage with so many bytes on each side, without the lines that those cut.
---@param passage dynsa.Passage
---@param context number
---@return string bytes
---@return integer start in the version
local function surroundings(passage, context)
  local from = library.integer(passage.range.offset)
  local to, length = from + library.integer(passage.range.length), passage:version_length()
  local start, ending = math.max(from - context, 0), math.min(to + context, length)
  local before, after = passage:read(start, from - start), passage:read(to, ending - to)
  if start > 0 then
    before = before:match('\n(.*)') or before:match('^[\128-\191]*(.*)')
  end
  if ending < length then
    after = after:match('.*\n') or after:match('(.*)[^\128-\191]') or after
  end
  return before .. passage:read() .. after, from - #before
end

--- Makes a buffer, which is wiped out when it is hidden. The result is what `preview_item` of vim.ui.select gives.
---@param passage dynsa.Passage
---@param whole_version? boolean or else only the passage's surroundings
---@return {buf: integer, pos: integer[]} preview `pos` is at the line that matches
function M.make(passage, whole_version)
  local bytes, start = surroundings(passage, whole_version and math.huge or CONTEXT_BYTES)
  local lines = vim.split(bytes:gsub('\n$', ''), '\n', { plain = true })
  local buffer = api.nvim_create_buf(false, true)
  -- Another editor may have stored the text with CRLF.
  api.nvim_buf_set_lines(buffer, 0, -1, true, vim.tbl_map(function(line) return (line:gsub('\r$', ' ')) end, lines))
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].syntax = passage.document.buffer and vim.bo[passage.document.buffer].filetype or ''

  vim.cmd('highlight default link DynsaPassage DiffChange | highlight default link DynsaRemoved DiffText')
  local all = { offset = library.integer(passage.range.offset), length = library.integer(passage.range.length) }
  highlight(buffer, positions(lines, start), { all }, 'DynsaPassage', 200)
  highlight(buffer, positions(lines, start), passage:changes(), 'DynsaRemoved', 201)

  local row, column = positions(lines, start)((passage:line()))
  return { buf = buffer, pos = { row + 1, column } }
end

return M
