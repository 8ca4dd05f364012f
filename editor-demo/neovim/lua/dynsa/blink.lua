-- A source for blink.cmp.
local words = require('dynsa.words')

local LONGEST_LEAD = 512

local Source = {}
Source.__index = Source

---@return table
function Source.new()
  return setmetatable({}, Source)
end

--- Only the best words are given, so blink.cmp is to ask again after each key.
---@param context {line: string, cursor: integer[]}
---@param callback fun(response: table)
function Source.get_completions(_, context, callback)
  local before = context.line:sub(1, context.cursor[2])
  local row, items = context.cursor[1] - 1, words.items(before)
  local start = #before - #words.prefix(before)
  local range = {
    start = { line = row, character = start },
    ['end'] = { line = row, character = #before },
  }
  -- blink.cmp filters by its own idea of the typed word, which goes on over hyphens and other scripts.
  local lead = before:sub(1, start):sub(-LONGEST_LEAD):match('[%w_%-\194-\244][%w_%-\128-\255]*$') or ''
  for _, item in ipairs(items) do
    item.filterText = lead .. item.label
    item.textEdit = { newText = item.label, range = vim.deepcopy(range) }
  end
  callback({ items = items, is_incomplete_forward = true, is_incomplete_backward = true })
end

return Source
