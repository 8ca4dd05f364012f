-- :checkhealth dynsa
local library = require('dynsa.library')

local M = {}

--- Adds a line to the report. The functions for that differ between versions of Neovim.
---@param kind string start, ok, info, warn or error
---@param message string
local function report(kind, message)
  local health = vim.health or require('health');
  (health[kind] or health['report_' .. kind])(message)
end

function M.check()
  report('start', 'dynsa')
  local problem = library.load()
  report(problem and 'error' or 'ok', problem or ('the library is ' .. library.place))
  local program = require('dynsa.programs').program('dynsa-grep')
  report(program and 'ok' or 'warn', program and 'dynsa-grep is ' .. program or ':DynsaGrep needs :DynsaBuild')
  if not problem then
    report('info', "history is stored only with 'undofile' set, for the command dynsa and the other editors too")
  end
  for buffer, mirror in pairs(require('dynsa.mirror').all) do
    local own = library.statistics(mirror.text)
    report('info', ('buffer %d: %d bytes, %d indexed, %d in memory'):format(buffer, mirror:length(),
      own.indexed_bytes, own.memory))
    local why_not = mirror.document:why_not()
    if why_not then
      report('info', ('buffer %d: no history is stored, because %s'):format(buffer, why_not))
    end
  end
end

return M
