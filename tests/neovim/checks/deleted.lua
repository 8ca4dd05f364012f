-- A buffer's deleted text is offered, previewed and restored.
local dynsa = require('dynsa')
local steps = dofile(vim.env.ROOT .. '/tests/neovim/checks/steps.lua')
local api = vim.api
local begin, current, offers, press, same = steps.begin, steps.current, steps.offers, steps.press, steps.same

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

steps.run(function()
  history()
  previews_and_restores()
  history_between_keys()
end)
