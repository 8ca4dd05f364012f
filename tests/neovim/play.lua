-- Random edits, settings and patterns. After each step the mirror must be the buffer, and the count
-- searchcount()'s. SEED and STEPS choose the run. It ends with "ok" if all holds.
local dynsa = require('dynsa')
local library = require('dynsa.library')
local mirrors = require('dynsa.mirror')
local api = vim.api

local seed, steps = tonumber(vim.env.SEED or '') or 1, tonumber(vim.env.STEPS or '') or 3000
math.randomseed(seed)

local function any(list)
  return list[math.random(#list)]
end

local COMMON = { 'cat', 'Cat', 'a', 'aa', 'b', 'os.path', 'un', 'ly', '_', '-', '12', ' ', ' ', ' ', '\t', '(', ',' }
local SCRIPTS = {
  {}, { 'é', 'É', 'café' }, { 'кот', 'Кот', 'λόγος' }, { '用', '编辑', 'かな', 'カナ', '한', '。', '😀' },
  { 'कि', 'क', 'e\204\129' },
  { '\r', '\0', '\233', 'İ', 'لا', 'ſ', '\204\129', 'क्ष', 'ष', 'น้ำ',
    '🇩🇪', '👍🏽', '👍', '👩\226\128\141💻', '\225\132\146' },
}
local script = {}

local function word()
  return #script > 0 and math.random(3) == 1 and any(script) or any(COMMON)
end

local function line()
  local parts = {}
  for i = 1, math.random(0, 7) do
    parts[i] = word()
  end
  return table.concat(parts)
end

local function literal()
  return vim.fn.escape(word():gsub('%z', '0'), '\\')
end

local EVERYDAY = {
  '@', '@@', '\\<@\\>', '\\c@', '\\V@@', '^@', '@$', '@.*@', '@\\|@', '\\v(@|@)', '\\s\\+$', '\\d\\+', '\\w\\+(', '^$',
  '^\\s*@', '[a-z]\\+', '@\\zs@', '@\\ze@', '\\<un\\w\\+ly\\>', '\\v<\\w{2,}>', '@\\n', '[^ ,]\\+',
  '\\u\\l\\+', '@.\\{-}@',
}
local ATOMS = {
  '@', '@', '@', '.', '\\w', '\\W', '\\s', '\\S', '\\k', '\\u', '\\d', '[a-c]', '[^a ]', '[[:alpha:]]',
  '\\<', '\\>', '^', '$', '\\n', '\\zs', '\\ze', '\\(', '\\)', '\\%(@\\|@\\)', '\\(@\\)', '\\1', '\\|',
  '*', '\\+', '\\=', '\\{-1,}', '\\{2}', '\\@=', '\\@!', '\\@<=', '\\@<!',
  '\\v', '\\V', '\\M', '\\c', '\\C', '+', '<', '>', '|', '\\.', '\\%x00', '\\r', '\\_s',
}

local function pattern()
  local everyday, parts = math.random(2) == 1, {}
  for i = 1, everyday and 1 or math.random(5) do
    parts[i] = any(everyday and EVERYDAY or ATOMS)
  end
  return table.concat(parts):gsub('\\?@', function(sign) return sign == '@' and literal() or sign end), everyday
end

local KEYS = {
  'dd', 'dw', 'x', 'J', 'u', 'u', '<C-r>', 'yyp', 'p', '~', '>>', 'A<Tab><Esc>',
  'ocat a<Esc>', 'ia<CR><Esc>', 'cwun<Esc>', '<C-v>jd', '<C-v>jIa<Esc>',
  ':%s/a/b\\r/e<CR>', ':g/b/m0<CR>', ':%s/a/X<Esc>', ':sort<CR>', '*', '#', 'gd', '/a<CR>', '/C/e<CR>',
  'yyvjp', 'yyv$P', 'ywVjp', 'vjyVp', '<C-v>jlyvjp', 'yj<C-v>jp',
}
local SETTINGS = {
  'ignorecase!', 'smartcase!', 'iskeyword+=-', 'iskeyword&', 'iskeyword-=_', 'softtabstop=4', 'cpoptions-=c',
  'cpoptions+=c', 'cpoptions+=c', 'cpoptions+=c', 'nomagic', 'magic', 'magic', 'magic',
}

local function change()
  local kind, count = math.random(20), api.nvim_buf_line_count(0)
  if kind == 1 or count > 30 then
    script = any(SCRIPTS)
    api.nvim_buf_set_lines(0, 0, -1, true, { line(), line(), line(), line(), line() })
  elseif kind < 6 then
    local at = math.random(count) - 1
    api.nvim_buf_set_lines(0, at, at + math.random(0, 1), true, { line() })
  elseif kind < 9 then
    vim.cmd('set ' .. any(SETTINGS))
  else
    vim.g.keys = api.nvim_replace_termcodes(any(KEYS) .. '<Esc>', true, true, true)
    vim.cmd([[silent! call feedkeys(g:keys, 'ntx')]]) -- after a message, Neovim would pause
  end
  vim.fn.cursor(math.random(api.nvim_buf_line_count(0)), math.random(20))
end

local tried, declined, compared = 0, 0, 0

local function compare()
  local mirror, lines = mirrors.of(api.nvim_get_current_buf()), api.nvim_buf_get_lines(0, 0, -1, true)
  assert(library.read(mirror.text, 0, mirror:length()) == table.concat(lines, '\n') .. '\n', 'the mirror differs')
  local own, everyday = pattern()
  own = math.random(8) == 1 and vim.fn.getreg('/') ~= '' and vim.fn.getreg('/') or own
  local k, n = dynsa.count(own)
  if everyday and vim.o.cpoptions:find('c') and vim.fn.searchcount({ pattern = '.' }).total > 5
    and script ~= SCRIPTS[#SCRIPTS] then
    tried, declined = tried + 1, declined + (k and 0 or 1)
  end
  local right = k and vim.fn.searchcount({ pattern = own, maxcount = 0, timeout = 0 })
  compared = compared + (k and 1 or 0)
  assert(not k or (k == right.current and n == right.total),
    k and ('%s: %d of %d, not %d of %d at %s in %s with %s'):format(
      own, k, n, right.current, right.total, table.concat(api.nvim_win_get_cursor(0), ','),
      vim.inspect(lines), api.nvim_eval('join([&ic, &scs, &magic, &cpo, &isk])')))
end

vim.cmd('set report=1000000 shortmess+=sS belloff=all noshowmode')
local failures = 0
for step = 1, steps do
  local passed, problem = pcall(function()
    change()
    compare()
  end)
  if not passed then
    io.stdout:write(('step %d of seed %d: %s\n'):format(step, seed, problem))
    failures = failures + 1
  end
  if failures == 12 then
    break
  end
end
io.stdout:write(('seed %d: %d counts compared, %.1f%% of everyday patterns declined\n'):format(seed, compared,
  100 * declined / tried))
io.stdout:write(failures == 0 and declined <= tried / 20 and compared > steps / 3 and 'ok\n' or 'failed\n')
vim.cmd('qall!')
