-- Filling a quickfix list between keys. One list is filled at a time.
local SLICE_NANOSECONDS = 8e6

local M = { BATCH = 250 }

--- A source gives a batch of items, which is empty if none is ready, or nil at the end. With `anew` the
--- earlier items are dropped.
---@alias dynsa.Source fun(): items: table[]|nil, anew: boolean|nil

---@class dynsa.Filling
---@field list integer the id of the list
---@field source dynsa.Source
---@field finish fun()
---@field opened boolean
---@field waking boolean
local Filling = {}
Filling.__index = Filling

---@type dynsa.Filling|nil
M.current = nil

--- Adds items for so long. It goes on by itself for as long as the source has some ready.
---@param nanoseconds? number
function Filling:advance(nanoseconds)
  local deadline = vim.loop.hrtime() + (nanoseconds or SLICE_NANOSECONDS)
  while M.current == self do
    local items, anew = self.source()
    if not items or vim.fn.getqflist({ id = self.list }).id ~= self.list then
      M.current = nil
      return self.finish()
    elseif #items == 0 and not anew then
      return
    end
    vim.fn.setqflist({}, anew and 'r' or 'a', { id = self.list, items = items })
    if not self.opened then
      self.opened = true
      pcall(vim.cmd, 'cwindow') -- no window can be opened from the command-line window
    end
    if vim.loop.hrtime() > deadline then
      return self:wake()
    end
  end
end

--- Goes on filling after a timer. That lets keys come first, which vim.schedule does not.
function Filling:wake()
  if not self.waking then
    self.waking = true
    vim.defer_fn(function()
      self.waking = false
      self:advance()
    end, 1)
  end
end

--- Makes a new list, and gives up the one before. Its window opens with the first items.
---@param title string
---@param source dynsa.Source
---@param finish fun()
---@return dynsa.Filling
function M.begin(title, source, finish)
  vim.fn.setqflist({}, ' ', { title = title })
  M.current = setmetatable({ list = vim.fn.getqflist({ id = 0 }).id, source = source, finish = finish }, Filling)
  return M.current
end

return M
