-- What the plugin stores, and what it keeps out of the store.
local dynsa = require('dynsa')
local library = require('dynsa.library')
local mirrors = require('dynsa.mirror')
local steps = dofile(vim.env.ROOT .. '/tests/neovim/checks/steps.lua')
local api = vim.api
local begin, current, offers, press, same = steps.begin, steps.current, steps.offers, steps.press, steps.same

local STORE = vim.env.HOME .. '/.local/state/dynsa'

local function has_stored()
  return vim.fn.glob(STORE .. '/files/*/*.text') ~= ''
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
  vim.cmd('%bwipeout! | set noundofile') -- :saveas leaves a buffer under the old name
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

steps.run(function()
  released_history()
  all_files()
  secrets()
  private_files()
end)
