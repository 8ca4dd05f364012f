-- Operations on lists, in place of vim.tbl_map and the like. Those check their arguments with
-- vim.validate, which the LuaJIT of Neovim 0.7 now and then compiles wrongly, so that a valid call
-- fails with "expected table, got function".
local M = {}

---@param transform fun(item: any): any
---@param list any[]
---@return any[]
function M.map(transform, list)
  local result = {}
  for i = 1, #list do
    result[i] = transform(list[i])
  end
  return result
end

---@param list any[]
---@param value any
---@return boolean
function M.contains(list, value)
  for i = 1, #list do
    if list[i] == value then
      return true
    end
  end
  return false
end

--- Appends the items of another list, from the one at `first` on.
---@param list any[]
---@param more any[]
---@param first? integer 1 unless given
---@return any[] list
function M.extend(list, more, first)
  for i = first or 1, #more do
    list[#list + 1] = more[i]
  end
  return list
end

return M
