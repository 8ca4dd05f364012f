-- Run by test_neovim.c in a headless Neovim. It prints "ok" if all holds.
local dynsa = require('dynsa')
local library = require('dynsa.library')
local mirrors = require('dynsa.mirror')
local api = vim.api

local function same(actual, expected, what)
  assert(vim.deep_equal(actual, expected),
    ('%s: %s, not %s'):format(what, vim.inspect(actual), vim.inspect(expected)))
end

local function press(keys, mapping)
  api.nvim_feedkeys(api.nvim_replace_termcodes(keys, true, true, true), (mapping or 'n') .. 'tx', false)
end

local function current()
  return mirrors.of(api.nvim_get_current_buf())
end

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

local function begin(lines, settings)
  vim.cmd('cclose | enew! | set noignorecase nosmartcase ' .. (settings or ''))
  vim.fn.writefile(lines, 'case')
  vim.cmd('silent! bwipeout! case')
  vim.cmd('edit case | set ' .. (settings or 'magic'))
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

local STORE = vim.env.HOME .. '/.local/state/dynsa'

local function has_stored()
  return vim.fn.glob(STORE .. '/files/*/*.text') ~= ''
end

local function offers(text, ask)
  local offered = {}
  vim.ui.select = function(items)
    offered = vim.tbl_map(function(item) return item:read() end, items)
  end
  ask = ask or dynsa.history
  ask(text)
  return offered
end

local function history()
  for _, case in ipairs({
    { { 'old', 'keep', 'old' }, ':%s/old/new/<CR>', 'old', { 'old\nkeep\nold\n' } },
    { { 'b', '', 'keep' }, ':%!tr a-b x-y<CR>', 'keep', {} },
    { { 'the quick theory' }, 'd2w', 'quick', { 'the quick ' } },
    { { 'a' }, 'ounsaved<Esc>:e!<CR>', 'unsaved', { 'unsaved\n' } },
    { { 'a' }, 'oundone<Esc>u', 'undone', { 'undone\n' } },
    { { 'cat one, two' }, ':%s/, /\\rX<Esc>', 'one', {} },
    { vim.list_extend({ 'gone', '-' }, vim.fn['repeat']({ 'x' }, 10001)), 'dd:g/x/d<CR>', 'gone', { 'gone\n' } },
  }) do
    begin(case[1])
    press(case[2])
    same(offers(case[3]), case[4], case[2])
  end
  begin({ 'one word here' })
  for _, keys in ipairs(vim.fn['repeat']({ '0wdw', 'u' }, 5)) do
    press(keys)
  end
  same(offers('word'), {}, 'a word that was deleted and restored five times')
  press('<C-r>')
  same(offers('word'), { 'word ' }, 'that word after a redo')
  begin({ 'the one line', 'two', 'the third line' })
  press('dd')
  press('Gdd')
  vim.fn.setreg('/', 'one')
  for command, expected in pairs({ DynsaHistory = { 'the third line\n', 'the one line\n' },
    ['DynsaHistory!'] = { 'the one line\n' } }) do
    same(offers(nil, function() vim.cmd(command) end), expected, command)
  end
  begin({ 'last week', 'stays' }, 'undofile undodir=.')
  press('dd:w<CR>')
  vim.cmd('enew | bwipeout case | edit case')
  same(offers('week'), { 'last week\n' }, 'the stored history')
  vim.cmd('set noundofile')
  begin({ 'char *receive_buffer;', 'the receive_buffers' })
  press('dd')
  local prompt
  vim.ui.select = function(items, options)
    prompt = #items .. ' ' .. options.prompt:match('^[^;:]*;? ?[%a ]*')
  end
  vim.cmd('DynsaHistory recieve_buffer')
  same(prompt, '1 Deleted text; only near matches', 'what a misspelt name is offered')
  vim.g.dynsa_typos = 1
  require('dynsa').quickfix('recieve_buffer')
  vim.g.dynsa_typos = nil
  same(#vim.fn.getqflist(), 1, 'the matches with typos')
end

local function previews_and_restores()
  local old = { 'top', '', 'def total(items):', '    net = Decimal(0)', '    return net', '', 'end' }
  local function lines()
    return api.nvim_buf_get_lines(0, 0, -1, true)
  end
  local function choose(words, keys)
    vim.ui.select = function(items, options)
      same(#items, 1, 'the passages for ' .. words)
      local shown = options.preview_item(items[1])
      same(api.nvim_buf_get_lines(shown.buf, 0, -1, true)[shown.pos[1]], old[4], "the picker's preview")
      api.nvim_buf_delete(shown.buf, {})
      require('dynsa.deleted').show(items[1])
    end
    vim.cmd('DynsaHistory ' .. words)
    press(keys, 'm')
  end
  begin(old)
  press('3Gc2jdef total(items):<CR>    return sum(items)<Esc>')
  press('ggOnew<Esc>')
  local new = lines()
  choose('Decimal total', '')
  same({ lines(), vim.fn.line('.'), vim.bo.modifiable }, { old, 4, false }, 'the preview')
  local marked = { DynsaPassage = {}, DynsaRemoved = {} }
  local namespace = api.nvim_get_namespaces()['dynsa.preview']
  for _, mark in ipairs(api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })) do
    table.insert(marked[mark[4].hl_group], mark[2] + 1)
  end
  same({ marked.DynsaPassage, marked.DynsaRemoved[1] }, { { 3 }, 4 }, 'the lines where marks start')
  press('<CR>', 'm')
  same({ lines(), vim.fn.line('.') }, { vim.list_extend({ 'new' }, old), 4 }, 'the restored function')
  same(offers('Decimal'), {}, 'what is listed once it is back')
  press('u')
  same(lines(), new, 'one undo')
  choose('Decimal', '"aY')
  same({ vim.fn.getreg('a', 1, true), lines() }, { vim.list_slice(old, 3, 5), new }, 'the yank')
  choose('Decimal', 'o')
  same({ vim.list_slice(lines(), 2), vim.fn.tabpagenr('$'), vim.bo.modifiable }, { old, 2, false }, 'the version')
  press('qgg', 'm')
  choose('Decimal', 'p')
  same(lines(), vim.list_extend(vim.list_slice(old, 3, 5), new), 'the put')

  vim.ui.select = function(items, _, chosen) chosen(items[1]) end
  for _, case in ipairs({
    { { 'ripe bananas' }, '07l3x', 'bananas' }, { { 'first', 'the last' }, 'Gdd', 'last' },
    { { 'all', 'of it' }, 'ggdG', 'all' }, { { 'a\0b', 'é ü' }, 'gglvjd', 'b' },
  }) do
    begin({ '' })
    api.nvim_buf_set_lines(0, 0, -1, true, case[1])
    vim.o.undolevels = vim.o.undolevels
    press(case[2])
    dynsa.history(case[3])
    same(lines(), case[1], 'what is restored after ' .. case[2])
  end
end

-- The plugin of commit 91df033 wrote it, about a file in the root folder that no system has. It had cut
-- a line and undone that, and cut another and saved.
local function released_history()
  local folder = vim.fn.stdpath('data') .. '/dynsa'
  vim.fn.mkdir(folder, 'p')
  vim.fn.system('cp "$ROOT"/tests/text/manifest/format-2/neovim/* ' .. vim.fn.shellescape(folder))
  vim.cmd('set undofile undodir=. | enew! | edit /dynsa-kept.txt')
  same(offers('idea'), { 'the old idea\n' }, 'the line that the released plugin had lost')
  same(vim.fn.glob(folder .. '/*'), '', 'what is left in its folder')
  local versions = {}
  for version, length in ipairs({ 42, 28, 29 }) do
    versions[version] = library.read(current().text, 0, length, version)
  end
  same(versions, {
    'keep\nthe old idea\nan undone cut\ncafé end\n',
    'keep\nthe old idea\ncafé end\n',
    'keep\nan undone cut\ncafé end\n',
  }, 'its versions')
  vim.cmd('set noundofile | enew! | bwipeout! /dynsa-kept.txt')
end

local function all_files()
  local function lines()
    return api.nvim_buf_get_lines(0, 0, -1, true)
  end
  local function choose(words)
    local row
    vim.ui.select = function(items, options, chosen)
      row = options.format_item(items[1])
      assert(options.preview_item(items[1]).buf, 'there is no preview')
      chosen(items[1])
    end
    vim.cmd('DynsaHistoryAll ' .. words)
    assert(vim.wait(60000, function() return row end), 'nothing was offered for ' .. words)
    return row:sub(18)
  end
  for _, setting in ipairs({ 'undofile', 'noundofile' }) do
    vim.fn.delete(STORE, 'rf')
    vim.cmd('enew! | set undofile undodir=.')
    for _, name in ipairs({ 'kept', 'gone', 'moves' }) do
      vim.fn.writefile({ 'top\r', 'lost from ' .. name .. '\r', 'end of ' .. name .. '\r' }, name)
      vim.cmd('edit ' .. name .. ' | 2d | write | enew | bwipeout ' .. name)
    end
    vim.fn.delete('gone')
    vim.fn.rename('moves', 'moved')
    vim.cmd('set ' .. setting)
    same({ choose('kept lost'), lines() },
      { 'kept:2  lost from kept', { 'top', 'lost from kept', 'end of kept' } }, 'a closed file')
    same({ choose('end gone'), lines()[#lines()] },
      { 'gone:1 (removed)  end of gone', 'end of gone' }, 'a removed file')
    same(choose('from moves'), 'moved:2  lost from moves', 'a moved file')
    vim.cmd('enew! | bwipeout! kept gone moved')
  end
  vim.fn.delete('moved')
  begin({ 'a first line', 'stays' }, 'undofile')
  press('dd')
  assert(vim.wait(60000, function()
    return vim.fn.system('grep -rl "a first line" ' .. STORE) ~= ''
  end), 'no store came')
  vim.fn.system('"$BUILT/dynsa" forget case')
  press('oa later line<Esc>')
  press('dd:w<CR>')
  vim.cmd('enew! | bwipeout! case | set noundofile')
  same(vim.fn.system('grep -rc "a first line" ' .. STORE .. ' | grep -v :0'), '', 'what has come back after an erasure')
end

local function secrets()
  for _, keys in ipairs({
    ':setlocal noundofile<CR>dd', ':setlocal noundofile<CR>dd:w<CR>', 'dd', 'dd:w! other<CR>',
    ':setlocal undolevels=-1<CR>dd:w<CR>',
  }) do
    vim.fn.delete(STORE, 'rf')
    begin({ 'hunter2', 'stays' }, 'undofile undodir=.')
    press(keys)
    vim.cmd('enew! | bwipeout! case')
    same(has_stored(), false, 'what is stored after ' .. keys)
  end
  vim.cmd('set noundofile')
end

-- Deletes the first line of a new file and writes it. Gives whether a history was stored, and what was said.
local function deletes_in(name, lines, mode, keys)
  local said = ''
  vim.fn.delete(STORE, 'rf')
  vim.fn.writefile(lines or { 'password hunter2', 'stays' }, name)
  vim.fn.setfperm(name, mode or 'rw-r--r--')
  vim.cmd('enew! | set undofile undodir=. | edit ' .. name)
  press(keys or 'dd:w<CR>')
  local notify = vim.notify
  vim.notify = function(message)
    said = said .. message
  end
  same(#offers(nil, dynsa.browse), 1, 'what ' .. name .. ' has lost')
  offers('never there')
  vim.notify = notify
  vim.cmd('bwipeout! | set noundofile')
  mirrors.free_all() -- which waits for a save
  vim.fn.delete(name)
  return has_stored(), said:match('no history is stored, because (.*)')
end

local function private_files()
  local key = { '-----BEGIN ' .. 'PRIVATE KEY-----', 'stays' }
  same({ deletes_in('plain') }, { true }, 'a plain file')
  same({ deletes_in('own', nil, 'rw-------') }, { false, 'others may not read it' }, 'a file of mode 600')
  same({ deletes_in('/dev/shm/dynsa-test-' .. vim.fn.getpid()) }, { false, 'its folder is kept in memory' }, '/dev/shm')
  same({ deletes_in('.env') }, { false, 'its name is usual for secrets' }, '.env')
  same({ deletes_in('.env', nil, nil, 'dd:saveas! public<CR>') }, { false, 'its name is usual for secrets' }, ':saveas')
  same({ deletes_in('with-key', key) }, { false, 'it has or had a private key' }, 'a deleted key')

  vim.env.DYNSA_NO_HISTORY = '1'
  same({ deletes_in('plain') }, { false, 'DYNSA_NO_HISTORY is set' }, 'DYNSA_NO_HISTORY')
  vim.env.DYNSA_NO_HISTORY = nil

  vim.fn.mkdir(vim.env.HOME .. '/.config/dynsa', 'p')
  vim.fn.writefile({ '!.env' }, vim.env.HOME .. '/.config/dynsa/private')
  same({ deletes_in('.env') }, { true }, "a file that the user's list allows")
end

-- The first slice is made too short for any search that has to read the versions.
local function history_between_keys()
  local Search, offered = require('dynsa.passage').Search, nil
  local advance = Search.advance
  Search.advance = function(search)
    return advance(search, 0)
  end
  vim.ui.select = function(items)
    offered = items
  end
  begin({ 'an old idea', 'stays' })
  press('dd')
  vim.fn.setreg('/', 'o\\w\\+')
  dynsa.history()
  same(offered, nil, 'what is offered at once')
  assert(vim.wait(60000, function() return offered end), 'nothing was offered')
  same(offered[1]:read(), 'an old idea\n', 'the late offer')
  local mirror = current()
  offered = nil
  dynsa.history()
  vim.cmd('new')
  assert(vim.wait(60000, function() return not mirror.lost end), 'the search went on')
  same(offered, nil, 'what is offered in another buffer')
  vim.cmd('close')
  Search.advance = advance
end

local function list_size()
  return vim.fn.getqflist({ size = 0 }).size
end

-- Gives the size of the list when its window was first seen.
local function await_list()
  local first
  assert(vim.wait(60000, function()
    first = first or vim.bo.buftype == 'quickfix' and list_size() or nil
    return not require('dynsa.quickfix').current
  end, 1), 'the list was not finished')
  return first
end

local function long_lists()
  vim.cmd('cclose | enew! | call mkdir("long") | cd long')
  begin(vim.fn['repeat']({ 'a cat' }, 100000))
  local buffer = api.nvim_get_current_buf()
  vim.cmd('DynsaFind cat')
  same({ vim.bo.buftype, list_size() }, { 'quickfix', 250 }, 'the first matches')
  api.nvim_buf_set_lines(buffer, 0, 1, true, { 'none', 'two cat cat' })
  await_list()
  local items = vim.fn.getqflist()
  same({ #items, items[2].lnum, items[2].col, items[#items].lnum }, { 100001, 2, 9, 100001 }, 'the list')
  vim.cmd('cclose | edit! | DynsaGrep cat')
  assert(await_list() < 100000, 'the first hits waited for the last')
  same(list_size(), 100000, 'the hits')
  vim.cmd('cclose | cd ..')
end

local function greps()
  vim.cmd('enew! | call mkdir("project") | cd project')
  vim.fn.writefile({ 'a needle' }, 'saved')
  vim.fn.writefile({ 'a needle that goes' }, 'changed')
  vim.cmd('edit changed')
  press('ccno<CR>new needle<Esc>')
  vim.cmd('DynsaGrep needle')
  await_list()
  same(vim.bo.buftype, 'quickfix', 'the window')
  same(vim.tbl_map(function(item) return { vim.fn.bufname(item.bufnr), item.lnum, item.col } end,
    vim.fn.getqflist()), { { 'changed', 2, 5 }, { 'saved', 1, 3 } }, 'the hits')
  vim.g.dynsa_watch = 1
  vim.cmd('cclose | DynsaGrep needle')
  await_list()
  local probe = { require('dynsa.programs').program('dynsa-grep'), '--debug', 'needle', '.' }
  assert(vim.wait(100000, function() return vim.fn.system(probe):find('1 folders from a watcher') end), 'no watcher')
  vim.cmd('cclose | help :DynsaGrep | checkhealth dynsa')
  assert(vim.fn.search('the library is') > 0, 'the health report')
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

-- Each buffer has more words than are asked of it at first.
local function completes()
  vim.cmd('set iskeyword& | silent! %bwipeout!')
  local totals, expected = {}, {}
  for buffer = 1, 3 do
    local lines = {}
    for i = 1, 3000 do
      lines[i] = 'wörd' .. (i * i * buffer) % 1499
      totals[lines[i]] = (totals[lines[i]] or 0) + 1
    end
    api.nvim_set_current_buf(api.nvim_create_buf(true, false))
    api.nvim_buf_set_lines(0, 0, -1, true, lines)
  end
  for word, count in pairs(totals) do
    expected[#expected + 1] = { word = word, count = count }
  end
  table.sort(expected, function(a, b) return a.count > b.count or a.count == b.count and a.word < b.word end)
  same(require('dynsa.words').complete('wö'), { unpack(expected, 1, 50) }, 'the completions')
  vim.o.completefunc = "v:lua.require'dynsa'.complete"
  press('o“a-wö<C-X><C-U><Esc>')
  same(api.nvim_get_current_line(), '“a-' .. expected[1].word, 'the completed line')
  local answers = {}
  local function take(response) answers[#answers + 1] = response.items[1] end
  require('dynsa.blink').new():get_completions({ line = 'é wör;', cursor = { 1, 7 } }, take)
  require('dynsa.cmp'):complete({ context = { cursor_before_line = 'é wör' } }, take)
  same({ answers[1].textEdit.range.start.character, answers[1].label, answers[2].label },
    { 3, expected[1].word, expected[1].word }, 'the sources')
  require('dynsa.blink').new():get_completions({ line = '(foo-wö', cursor = { 1, 8 } }, take)
  same(answers[3].filterText, 'foo-' .. expected[1].word, 'what blink.cmp filters by')
  for _, case in ipairs({
    { 'filetype=css', '.nav-item { font-style: italic }', 'nav-i', 'nav-item' },
    { 'filetype=clojure', '(row->map x)', 'ro', 'row->map' },
    { 'magic', '调用parseConfig函数', 'par', 'parseConfig' },
    { 'magic', 'このデータベースを使う', 'デー', 'データベース' },
    { 'ignorecase infercase', 'meanwhile', 'Mean', 'Meanwhile' },
  }) do
    vim.cmd('silent! %bwipeout!')
    begin({ case[2] }, case[1])
    press('o' .. case[3] .. '<C-X><C-U><Esc>')
    same(api.nvim_get_current_line(), case[4], 'the completion of ' .. case[3])
  end
end

vim.notify = function() end
vim.o.report = 1e9
local passed, problem = pcall(function()
  vim.fn.writefile({ 'a cat a.b', 'dog aaaaa', 'concat Cat', 'café axb cat', 'dog' }, 'file')
  vim.cmd('edit file')
  counts_while_locked()
  counts_without_validate()
  edits()
  reloads()
  commands()
  idles_and_unloads()
  counts()
  history()
  previews_and_restores()
  released_history()
  all_files()
  secrets()
  private_files()
  history_between_keys()
  long_lists()
  greps()
  completes()
end)
io.stdout:write(passed and 'ok' or problem, '\n')
vim.cmd('qall!')
