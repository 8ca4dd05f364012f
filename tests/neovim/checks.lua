-- Run by test_neovim.c in a headless Neovim. It prints "ok" if all holds.
local dynsa = require('dynsa')
local library = require('dynsa.library')
local mirrors = require('dynsa.mirror')
local api = vim.api

local function same(actual, expected, what)
  assert(vim.deep_equal(actual, expected),
    ('%s: %s, not %s'):format(what, vim.inspect(actual), vim.inspect(expected)))
end

local function press(keys)
  api.nvim_feedkeys(api.nvim_replace_termcodes(keys, true, true, true), 'ntx', false)
end

local function current()
  return mirrors.of(api.nvim_get_current_buf())
end

-- The mirror is read as the edit left it, before a check could mend it.
local function compare(mirror, what)
  local lines = table.concat(api.nvim_buf_get_lines(0, 0, -1, true), '\n') .. '\n'
  same(library.read(mirror.text, 0, mirror:length()), lines, 'the mirror after ' .. what)
  for _, pattern in ipairs({ 'cat', '\\ccat', '\\<cat\\>', 'aa', 'é', '\\Va.b', 'a\\.b', 't\\nd' }) do
    local own = vim.fn.searchcount({ pattern = pattern, maxcount = 0, timeout = 0 })
    same({ dynsa.count(pattern) }, { own.current, own.total }, pattern .. ' after ' .. what)
  end
end

local function edits()
  local mirror = current()
  for _, keys in ipairs({
    'ggIcat and <Esc>', 'ocat<CR>dog café<BS>è cat<Esc>', 'ggJ', '3J', 'u', 'u', '<C-r>',
    ':%s/cat/Cat cat/g<CR>', 'u', ':%s/ /\\r/<CR>', ':%s/t\\n/t/<CR>', 'u', 'u',
    'gg0<C-v>2jIaaa<Esc>', 'gg0<C-v>2jld', 'gg0<C-v>jlyP', 'gg0<C-v>2j$Acat<Esc>', 'u', '<C-r>',
    ':1m$<CR>', ':sort<CR>', ':g/dog/d<CR>', 'u', 'ggyGP', 'ggA<C-v><CR>cat<C-v>000<Esc>', 'jdd',
    'Gocat<Esc>', 'ggdG', 'u', '<C-r>', 'icat<Esc>', 'u', 'u', 'ggcGcat<Esc>', ':earlier 100<CR>',
  }) do
    press(keys)
    compare(mirror, keys)
  end
end

local function reloads()
  local mirror = current()
  vim.cmd('write')
  vim.fn.writefile({ 'a new cat', 'cat' }, 'file')
  vim.fn.system({ 'touch', '-d', '2001-01-01', 'file' })
  vim.cmd('checktime')
  same(api.nvim_get_current_line(), 'a new cat', 'the line after a reload')
  compare(mirror, ':checktime')
  press('dd')
  vim.cmd('edit!')
  compare(current(), ':edit!')
end

local function commands()
  api.nvim_buf_set_lines(0, 0, -1, true, vim.fn['repeat']({ 'one cat' }, 30000))
  press('G/cat<CR>')
  same(dynsa.status(), '30000 of 30000', 'the status')
  press('/c.t<CR>')
  same(dynsa.status(), '', 'the status of a regular expression')
  vim.cmd('DynsaFind cat')
  local last = vim.fn.getqflist()[30000]
  same({ last.lnum, last.col, last.text }, { 30000, 5, 'one cat' }, 'the last quickfix entry')
  vim.cmd('cclose')

  press('ggcGfirst<CR>a lost idea<CR>last<Esc>kddG')
  vim.ui.select = function(items, options, choose)
    same(options.format_item(items[1]), 'a lost idea  (12 bytes)', 'the offer')
    choose(items[1])
  end
  vim.cmd('DynsaHistory lost')
  same(api.nvim_buf_get_lines(0, 0, -1, true), { 'first', 'a lost idea', 'last' }, 'the lines put back')
end

local function idles_and_unloads()
  local mirror = current()
  local ffi = require('ffi')
  ffi.cdef('int dynsa_text_statistics(const dynsa_text *, size_t *, size_t);')
  api.nvim_buf_set_lines(0, 0, 0, true, vim.fn['repeat']({ 'some more text' }, 30000))
  assert(vim.wait(60000, function()
    local fields = ffi.new('size_t[3]')
    library.check(library.C.dynsa_text_statistics(mirror.text, fields, ffi.sizeof(fields)))
    return fields[2] > 400000
  end), 'the text was not indexed while idle')
  vim.cmd('enew! | bunload! ' .. mirror.buffer)
  same(mirror.text, nil, 'the text after unloading')
end

vim.o.report = 1e9
local passed, problem = pcall(function()
  vim.fn.writefile({ 'a cat a.b', 'dog aaaaa', 'concat Cat', 'café axb cat', 'dog' }, 'file')
  vim.cmd('edit file')
  edits()
  reloads()
  commands()
  idles_and_unloads()
end)
io.stdout:write(passed and 'ok' or problem, '\n')
vim.cmd('qall!')
