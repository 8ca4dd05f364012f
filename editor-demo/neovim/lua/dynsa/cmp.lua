-- A source for nvim-cmp.
local words = require('dynsa.words')

local Source = {}

---@return string
function Source.get_keyword_pattern()
  return words.WORD
end

--- Only the best words are given, so nvim-cmp is to ask again after each key.
---@param request {context: {cursor_before_line: string}}
---@param callback fun(response: table)
function Source.complete(_, request, callback)
  callback({ items = words.items(request.context.cursor_before_line), isIncomplete = true })
end

return Source
