-- Random words in each of Neovim's file types. The plugin must offer what CTRL-X CTRL-N does. SEED and
-- STEPS choose the run. It ends with "ok" if all holds.
local dynsa = require('dynsa')
local api = vim.api

local seed, steps = tonumber(vim.env.SEED or '') or 1, tonumber(vim.env.STEPS or '') or 1500
math.randomseed(seed)

local function any(list)
  return list[math.random(#list)]
end

local PARTS = {
  'ab', 'ab', 'Ab', 'AB', 'aB', 'a', 'c', 'nav', '1', '_', '-',
  '.', '$', ':', '#', '>', '?', '!', '*', "'", '@', '/', ' ', ' ', ' ',
  'é', 'É', 'кот', 'Кот', '·', '×', '用', '编辑', 'かな', 'デー', 'タ', '한', '。', '😀', 'मेरा',
}

local function text(most)
  local parts = {}
  for i = 1, math.random(most) do
    parts[i] = any(PARTS)
  end
  return table.concat(parts)
end

local function sorted_words(items)
  local words = {}
  for i, item in ipairs(items) do
    words[i] = item.word
  end
  table.sort(words)
  return words
end

local function own_offers(typed)
  local offers
  vim.keymap.set('i', '<F2>', function()
    offers = sorted_words(vim.fn.complete_info({ 'items' }).items)
    return ''
  end, { expr = true, buffer = true })
  api.nvim_feedkeys(api.nvim_replace_termcodes('GA<C-X><C-N><F2><Esc>', true, true, true), 'tx', false)
  api.nvim_buf_set_lines(0, -2, -1, true, { typed })
  -- Neovim also lists the typed word itself, and a lone ASCII letter if another script follows that.
  return vim.fn.filter(offers, 'len(v:val) > 1 && v:val !=# ' .. vim.fn.string(require('dynsa.words').prefix(typed)))
end

local function plugins_offers(typed)
  return sorted_words(dynsa.complete(0, require('dynsa.words').prefix(typed)).words)
end

--- The settings for words of each file type that has its own.
local function keyword_settings()
  local settings, seen = {}, {}
  for _, name in ipairs(vim.fn.getcompletion('', 'filetype')) do
    vim.cmd('enew! | setlocal bufhidden=wipe')
    pcall(vim.cmd, 'silent! noautocmd runtime! ftplugin/' .. name .. '.vim')
    local key = vim.bo.iskeyword .. tostring(vim.bo.lisp)
    if not seen[key] then
      seen[key], settings[#settings + 1] = true, { name = name, iskeyword = vim.bo.iskeyword, lisp = vim.bo.lisp }
    end
  end
  return settings
end

local passed, problem = pcall(function()
  local settings, offered = keyword_settings(), 0
  assert(#settings > 10, 'too few file types have words of their own')
  vim.cmd('enew! | set completeopt=menuone,noinsert,noselect shortmess+=c noshowmode')
  for step = 1, steps do
    local setting, lines = any(settings), {}
    vim.bo.iskeyword, vim.bo.lisp, vim.bo.infercase = setting.iskeyword, setting.lisp, math.random(2) == 1
    vim.o.ignorecase, vim.o.smartcase = math.random(2) == 1, math.random(2) == 1
    for i = 1, 6 do
      -- Neovim's 'infercase' drops the marks of a word.
      lines[i] = text(12):gsub('मेरा', vim.bo.infercase and 'मर' or '%0')
    end
    local typed = vim.fn.matchstr(any(lines), ('^.\\{,%d}'):format(math.random(4)))
    -- With nothing typed, Neovim skips some words that follow another script.
    typed = typed .. (require('dynsa.words').prefix(typed) == '' and 'a' or '')
    lines[#lines + 1] = typed
    api.nvim_buf_set_lines(0, 0, -1, true, lines)
    local expected = own_offers(typed)
    local actual = plugins_offers(typed)
    offered = offered + math.min(#expected, 1)
    assert(vim.deep_equal(actual, expected), ('step %d: %s'):format(step, vim.inspect({
      setting, lines, { vim.o.ignorecase, vim.o.smartcase, vim.bo.infercase }, actual = actual, expected = expected,
    }, { newline = ' ', indent = '' })))
  end
  assert(offered > steps / 4, 'too few steps had a completion')
  io.stdout:write(('seed %d: %d kinds of word, %d steps with a completion\n'):format(seed, #settings, offered))
end)
io.stdout:write(passed and 'ok\n' or problem .. '\n')
vim.cmd('qall!')
