-- The mirror and the count follow edits, reloads and settings.
local dynsa = require('dynsa')
local library = require('dynsa.library')
local steps = dofile(vim.env.ROOT .. '/tests/neovim/checks/steps.lua')
local api = vim.api
local begin, current, press, same = steps.begin, steps.current, steps.press, steps.same

-- A buffer that is whole has been followed, and not read again.
local function compare(mirror, what)
  mirror:flush()
  local lines = table.concat(api.nvim_buf_get_lines(0, 0, -1, true), '\n') .. '\n'
  same(library.read(mirror.text, 0, mirror:length()), lines, 'the mirror after ' .. what)
  for _, pattern in ipairs({ 'cat', '\\ccat', '\\<cat\\>', 'aa', 'é', '\\Va.b', 'a\\.b', 't\\nd' }) do
    local own = vim.fn.searchcount({ pattern = pattern, maxcount = 0, timeout = 0 })
    same({ dynsa.count(pattern) }, { own.current, own.total }, pattern .. ' after ' .. what)
  end
end

-- An expression mapping locks the text, as drawing the status line does.
local function counts_while_locked()
  local shown
  vim.keymap.set('n', 'Q', function()
    shown = dynsa.status()
    return ''
  end, { expr = true })
  press('/cat<CR>')
  vim.cmd('normal Q')
  same(shown, '...', 'the first status')
  assert(vim.wait(60000, function()
    vim.cmd('normal Q')
    return shown ~= '...'
  end), 'no count came')
  same(shown, '1 of 3', 'the status while the text is locked')
end

-- The LuaJIT of Neovim 0.7 can miscompile vim.validate once that is called often.
local function counts_without_validate()
  local validate, calls = vim.validate, 0
  vim.validate = function(...)
    calls = calls + 1
    return validate(...)
  end
  local _, total = dynsa.count('\\<\\(c\\w\\|d[aeo]\\)\\k*$')
  vim.validate = validate
  same(total, vim.fn.searchcount({ pattern = '\\<\\(c\\w\\|d[aeo]\\)\\k*$' }).total, 'the count')
  same(calls, 0, 'calls of vim.validate')
end

local function edits()
  local mirror = current()
  for _, keys in ipairs({
    'ggIcat and <Esc>', 'ocat<CR>dog café<BS>è cat<Esc>', 'ggJ', '3J', 'u', 'u', '<C-r>',
    ':%s/cat/Cat cat/g<CR>', 'u', ':%s/ /\\r/<CR>', ':%s/t\\n/t/<CR>', 'u', 'u',
    'gg0<C-v>2jIaaa<Esc>', 'gg0<C-v>2jld', 'gg0<C-v>jlyP', 'gg0<C-v>2j$Acat<Esc>', 'u', '<C-r>',
    ':1m$<CR>', ':sort<CR>', ':g/dog/d<CR>', 'u', 'ggyGP', 'ggA<C-v><CR>cat<C-v>000<Esc>', 'jdd',
    'Gocat<Esc>', 'ggdG', 'u', '<C-r>', 'icat<Esc>', 'u', 'u', 'ggcGcat<Esc>', ':earlier 100<CR>',
    'ggyyjvjp', 'ggyyjv$Pgg',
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
  dynsa.count()
  same(dynsa.status(), '30000 of 30000', 'the status')
  press('/c.t<CR>')
  same({ dynsa.count() }, { 1, 30000 }, 'the count of a regular expression')
  press('/c\\_.t<CR>')
  assert(dynsa.status():find('^%d+ of %d+%+$'), 'a count that is left to Neovim shows its cap')
  dynsa.quickfix('cat')
  local last = vim.fn.getqflist()[30000]
  same({ last.lnum, last.col, last.text }, { 30000, 5, 'one cat' }, 'the last quickfix entry')
  vim.cmd('cclose')

  press('ggcGfirst<CR>a lost idea<CR>last<Esc>kddG')
  vim.ui.select = function(items, options, choose)
    same(options.format_item(items[1]):match('^20%d%d%-%d%d%-%d%d %d%d:%d%d +(.*)'), '2  a lost idea', 'the offer')
    choose(items[1])
  end
  vim.cmd('DynsaHistory lost')
  same(api.nvim_buf_get_lines(0, 0, -1, true), { 'first', 'a lost idea', 'last' }, 'the lines put back')
end

local function idles_and_unloads()
  local mirror = current()
  api.nvim_buf_set_lines(0, 0, 0, true, vim.fn['repeat']({ 'some more text' }, 30000))
  assert(vim.wait(60000, function()
    return library.statistics(mirror.text).indexed_bytes > 400000
  end), 'the text was not indexed while idle')
  vim.cmd('enew! | bunload! ' .. mirror.buffer)
  same(mirror.text, nil, 'the text after unloading')
end

local function counts()
  for _, case in ipairs({
    { { 'Foo foo FOO' }, 'ignorecase smartcase', '*', 3 },
    { { 'color: red; background-color: blue' }, 'iskeyword+=-', '*', 1 },
    { { '用vim编辑 vim' }, nil, '/\\<lt>vim\\><CR>', 2 },
    { { 'a', '', '', '', 'b' }, nil, '/\\n\\n<CR>', 3 },
    { { '1234567' }, 'softtabstop=4', 'A<Tab><Esc>/\\t<CR>', 1 },
    { { 'os.path os.path' }, nil, '/os.path<CR>', 2 },
  }) do
    begin(case[1], case[2])
    press(case[3])
    same(select(2, dynsa.count()), case[4], case[3])
  end
  begin({ 'कि क का कु' })
  press('/क<CR>')
  same(dynsa.status():match('%d+$'), vim.fn.has('nvim-0.10') == 1 and '3' or '1', 'the bare letters')
  begin({ 'cat', 'dog', 'dog cat' })
  vim.cmd('DynsaFind cat')
  vim.cmd('DynsaFind dog')
  same(vim.tbl_map(function(item) return item.lnum end, vim.fn.getqflist()), { 2, 3 }, 'a second find')
end

steps.run(function()
  vim.fn.writefile({ 'a cat a.b', 'dog aaaaa', 'concat Cat', 'café axb cat', 'dog' }, 'file')
  vim.cmd('edit file')
  counts_while_locked()
  counts_without_validate()
  edits()
  reloads()
  commands()
  idles_and_unloads()
  counts()
end)
