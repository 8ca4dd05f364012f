-- When the status line is drawn again, and which search it is about.
local M = {}

-- 'incsearch' draws with the cursor at the start of its match, and then leaves it at the end.
local past_match = false

---@return boolean
local function is_typing()
  return vim.fn.getcmdtype():find('[/?]') ~= nil
end

--- lualine keeps what it has drawn, and has to be told.
function M.redraw()
  local lualine = package.loaded.lualine
  if type(lualine) == 'table' then
    pcall(lualine.refresh, { place = { 'statusline' }, force = true })
  end
  vim.cmd('redrawstatus!')
end

local waiting, highlighted = false, vim.v.hlsearch

--- Called for each key. Neovim does not draw the status line when only the search or its highlighting changes.
function M.notice_key()
  local was_typing = is_typing()
  past_match = false
  if waiting then
    return
  end
  waiting = true
  vim.schedule(function()
    local changed = was_typing or is_typing() or highlighted ~= vim.v.hlsearch
    waiting, highlighted, past_match = false, vim.v.hlsearch, vim.o.incsearch and is_typing()
    if changed then
      M.redraw()
    end
  end)
end

--- What was typed, up to the delimiter before an offset.
---@param typed string
---@param delimiter string
---@return string
local function pattern_of(typed, delimiter)
  local at = 1
  while at <= #typed and typed:sub(at, at) ~= delimiter do
    local class = typed:match('^%[%^?%]?[^%]]*%]', at)
    at = at + (class and #class or typed:sub(at, at) == '\\' and 2 or 1)
  end
  local pattern = typed:sub(1, at - 1)
  return delimiter == '?' and pattern:gsub('\\(.)', { ['?'] = '?' }) or pattern
end

---@alias dynsa.Asking {pattern: string, typed: boolean|nil, past_match: boolean|nil}

--- The search that is being typed, or else the last one. Its pattern is empty after :nohlsearch.
---@return dynsa.Asking
function M.search()
  if is_typing() then
    return { pattern = pattern_of(vim.fn.getcmdline(), vim.fn.getcmdtype()), typed = true, past_match = past_match }
  end
  return { pattern = vim.o.hlsearch and vim.v.hlsearch == 0 and '' or vim.fn.getreg('/') }
end

return M
