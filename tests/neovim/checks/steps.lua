-- What the checks in this folder share. test_neovim.c runs each of them in a headless Neovim.
local dynsa = require('dynsa')
local mirrors = require('dynsa.mirror')
local api = vim.api

local steps = {}

function steps.same(actual, expected, what)
  assert(vim.deep_equal(actual, expected),
    ('%s: %s, not %s'):format(what, vim.inspect(actual), vim.inspect(expected)))
end

function steps.press(keys, mapping)
  api.nvim_feedkeys(api.nvim_replace_termcodes(keys, true, true, true), (mapping or 'n') .. 'tx', false)
end

function steps.current()
  return mirrors.of(api.nvim_get_current_buf())
end

-- Edits a new file, "case", that has these lines.
function steps.begin(lines, settings)
  vim.cmd('cclose | enew! | set noignorecase nosmartcase ' .. (settings or ''))
  vim.fn.writefile(lines, 'case')
  vim.cmd('silent! bwipeout! case')
  vim.cmd('edit case | set ' .. (settings or 'magic'))
end

-- Gives the passages that the picker is offered for the text.
function steps.offers(text, ask)
  local offered = {}
  vim.ui.select = function(items)
    offered = vim.tbl_map(function(item) return item:read() end, items)
  end
  ask = ask or dynsa.history
  ask(text)
  return offered
end

-- Prints "ok" if the checks pass, or else the problem, and quits.
function steps.run(checks)
  vim.notify = function() end
  vim.o.report = 1e9
  local passed, problem = pcall(checks)
  io.stdout:write(passed and 'ok' or problem, '\n')
  vim.cmd('qall!')
end

return steps
