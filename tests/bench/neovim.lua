-- The plugin against searchcount() with its limits off. It prints rows as bench.c does, for the file
-- that FILE names.
local api, file = vim.api, vim.env.FILE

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

---@param measure string
---@param own number
---@param peer string
---@param its number
local function report(measure, own, peer, its)
  io.stdout:write(('%-21s | %9d | 1 | %-36s | %9.3g | %-16s | %9.3g | %9.2fx %s\n'):format(
    vim.fn.fnamemodify(file, ':t'), vim.fn.getfsize(file), measure, own, peer, its,
    math.max(own / its, its / own), own < its and 'less' or 'more'))
end

---@param pattern string
---@return number seconds
---@return integer count
local function own_count(pattern)
  return timed(function()
    return vim.fn.searchcount({ pattern = pattern, maxcount = 0, timeout = 0 }).total
  end)
end

local opening = timed(function() vim.cmd('edit ' .. vim.fn.fnameescape(file)) end)
local resident = vim.loop.resident_set_memory()
local attaching, mirror = timed(function()
  return require('dynsa.mirror').of(api.nvim_get_current_buf(), true)
end)
local dynsa, library = require('dynsa'), require('dynsa.library')
report('Neovim: added to opening', attaching, 'opening', opening)

-- The timer's slices, one after the other.
local longest, more = 0, true
while more do
  local pause
  pause, more = timed(function() return mirror:work() end)
  longest = math.max(longest, pause)
end
assert(library.statistics(mirror.text).indexed_bytes > mirror:length() * 0.99)
report('Neovim: bytes added', vim.loop.resident_set_memory() - resident, 'text', mirror:length())
for _, pattern in ipairs({ WORDS[1], [[\<un\w\+ly\>]] }) do
  vim.fn.setreg('/', pattern)
  repeat
    local pause, status = timed(dynsa.status)
    longest = math.max(longest, pause)
  until status ~= '...'
end
report('Neovim: longest pause', longest, 'searchcount', (own_count(WORDS[1])))

-- At each of some places: a burst of edits, each with its "k of n", and then one searchcount().
for _, regex in ipairs({ false, [[\<un\w\+ly\>]] }) do
  local own, peer = {}, {}
  for i, word in ipairs(regex and { 'unduly', 'unruly', 'unholy' } or WORDS) do
    local line = math.floor(vim.fn.line('$') * i / (#WORDS + 1))
    local count, expected
    api.nvim_win_set_cursor(0, { line, 0 })
    for _ = 1, 20 do
      api.nvim_buf_set_text(0, line - 1, 0, line - 1, 0, { word .. ' ' })
      own[#own + 1], count = timed(function() return select(2, dynsa.count(regex or word)) end)
    end
    peer[i], expected = own_count(regex or word)
    assert(count == expected, 'the counts differ for ' .. word)
  end
  report(regex and 'Neovim count, regex' or 'Neovim count, word', median(own), 'searchcount', median(peer))
end

-- The whole menu for the first letters of a word. Ctrl-N gathers all of its own before it takes a key.
vim.o.completefunc, vim.o.complete, vim.o.shortmess = "v:lua.require'dynsa'.complete", '.', 'c'
vim.o.showmode = false
local own, peer = {}, {}
for i, word in ipairs(WORDS) do
  local prefix = word:sub(1, 1 + i % 4)
  for keys, times in pairs({ ['<C-X><C-U>'] = own, ['<C-N>'] = peer }) do
    api.nvim_buf_set_lines(0, 0, 0, true, { prefix })
    api.nvim_win_set_cursor(0, { 1, 0 })
    repeat until not mirror:work()
    times[i] = timed(function()
      api.nvim_feedkeys(api.nvim_replace_termcodes('A' .. keys .. '<Esc>', true, true, true), 'ntx', false)
    end)
    assert(#vim.fn.getline(1) > #prefix, 'nothing was completed')
  end
end
report('Neovim completion menu', median(own), 'Ctrl-N', median(peer))
