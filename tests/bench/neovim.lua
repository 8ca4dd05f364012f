-- The plugin's count after an edit, against searchcount() with its limits off. It prints a row as
-- bench.c does, for the file that is open.
local dynsa = require('dynsa')
local library = require('dynsa.library')
local mirror = require('dynsa.mirror').of(vim.api.nvim_get_current_buf())

local WORDS = { 'window', 'mountain', 'harvest', 'silver', 'language', 'river', 'engine', 'garden', 'thunder' }

---@param action function
---@return number seconds
---@return any result
local function timed(action)
  local start = vim.loop.hrtime()
  local result = action()
  return (vim.loop.hrtime() - start) / 1e9, result
end

---@param times number[]
---@return number
local function median(times)
  table.sort(times)
  return times[math.ceil(#times / 2)]
end

while library.C.dynsa_text_index(mirror.text, 100000) == library.PENDING do
end

-- For each word: a burst of edits, each with its "k of n", and then one searchcount().
local own, peer = {}, {}
for i, word in ipairs(WORDS) do
  local line = math.floor(vim.fn.line('$') * i / (#WORDS + 1))
  local count, expected
  vim.api.nvim_win_set_cursor(0, { line, 0 })
  for _ = 1, 20 do
    vim.api.nvim_buf_set_text(0, line - 1, 0, line - 1, 0, { word .. ' ' })
    own[#own + 1], count = timed(function()
      return select(2, dynsa.count(word))
    end)
  end
  peer[i], expected = timed(function()
    return vim.fn.searchcount({ pattern = word, maxcount = 0, timeout = 0 }).total
  end)
  assert(count == expected, 'the counts differ for ' .. word)
end
io.stdout:write(('%-21s | %9d | 1 | %-36s | %9.3g | %-16s | %9.3g | %9.2fx less\n'):format(vim.fn.expand('%:t'),
  vim.fn.getfsize(vim.fn.expand('%')), 'Neovim count', median(own), 'searchcount', median(peer),
  median(peer) / median(own)))
