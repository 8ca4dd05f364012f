-- The quickfix lists of :DynsaFind and :DynsaGrep.
local steps = dofile(vim.env.ROOT .. '/tests/neovim/checks/steps.lua')
local api = vim.api
local begin, press, same = steps.begin, steps.press, steps.same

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

steps.run(function()
  long_lists()
  greps()
end)
