-- Completion by frequency, in Neovim and in the sources for nvim-cmp and blink.cmp.
local steps = dofile(vim.env.ROOT .. '/tests/neovim/checks/steps.lua')
local api = vim.api
local begin, press, same = steps.begin, steps.press, steps.same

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

steps.run(function()
  completes()
end)
