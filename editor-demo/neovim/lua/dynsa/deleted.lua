-- :DynsaHistory: the list of deleted passages, the window that shows the chosen one, and its keys.
local library = require('dynsa.library')
local mirrors = require('dynsa.mirror')
local preview = require('dynsa.preview')
local storage = require('dynsa.storage')
local api = vim.api

local KEYS = '<CR> restore  p put  Y yank  o version  q close'

local M = {}

---@param passage dynsa.Passage
---@return string[] lines
---@return 'l'|'c' kind as of a register
local function lines_of(passage)
  local bytes = passage:read()
  local offset = tonumber(passage.range.offset)
  if bytes:sub(-1) == '\n' and (offset == 0 or passage:read(offset - 1, 1) == '\n') then
    return vim.split(bytes:sub(1, -2), '\n', { plain = true }), 'l'
  end
  return vim.split(bytes, '\n', { plain = true }), 'c'
end

--- Replaces what stands in the passage's place by the passage, in one edit of whole lines.
---@param passage dynsa.Passage
local function restore(passage)
  local text, buffer = passage:text(), passage.mirror.buffer
  local mirror = mirrors.of(buffer)
  mirror:end_step()
  local info = passage:info()
  local to = info.offset + info.length
  local first, start = mirror:line_of(info.offset)
  local last = math.min(mirror:line_of(to) + 1, mirror.lines)
  local bytes = library.read(text, start, info.offset - start) .. passage:read()
    .. library.read(text, to, mirror:offset_of(last) - to)
  api.nvim_buf_set_lines(buffer, first, last, true, vim.split(bytes:gsub('\n$', ''), '\n', { plain = true }))
  if api.nvim_get_current_buf() == buffer then
    api.nvim_win_set_cursor(0, { first + 1, info.offset - start })
  end
end

---@param passage dynsa.Passage
local function put(passage)
  local lines, kind = lines_of(passage)
  api.nvim_put(lines, kind, false, false)
end

--- Into the register that the user named, or else the one that a yank would take.
---@param passage dynsa.Passage
local function yank(passage)
  local lines, kind = lines_of(passage)
  -- In a register's lines, a line feed stands for NUL.
  vim.fn.setreg(vim.v.register, vim.tbl_map(function(line) return (line:gsub('%z', '\n')) end, lines), kind)
end

--- Tells the user of an error, such as a buffer that is closed or not modifiable.
---@param action fun(passage: dynsa.Passage, ...: any)
---@param passage dynsa.Passage
---@param ... any
local function attempt(action, passage, ...)
  local ran, problem = pcall(action, passage, ...)
  if not ran then
    vim.notify(problem:gsub('^.-%.lua:%d+: ', 'dynsa: '), vim.log.levels.WARN)
  end
end

--- Opens a window on the passage, whose keys act on it.
---@param passage dynsa.Passage
---@param whole_version? boolean
function M.show(passage, whole_version)
  local info, shown, origin = passage:info(), preview.make(passage, whole_version), api.nvim_get_current_win()
  pcall(api.nvim_buf_set_name, shown.buf, ('dynsa://line %d, deleted %s'):format(info.line, info.date))
  vim.cmd(('%s sbuffer %d'):format(whole_version and 'tab' or 'botright', shown.buf))
  vim.cmd('setlocal nofoldenable norelativenumber ' .. (whole_version and 'number' or 'nonumber'))
  api.nvim_win_set_cursor(0, shown.pos)
  vim.cmd('normal! zz')
  local actions = {
    ['<CR>'] = restore,
    p = put,
    Y = yank,
    o = function() M.show(passage, true) end,
    q = function() end,
  }
  for key, action in pairs(actions) do
    vim.keymap.set('n', key, function()
      api.nvim_buf_delete(shown.buf, { force = true })
      pcall(api.nvim_set_current_win, origin)
      attempt(action, passage)
    end, { buffer = shown.buf, nowait = true })
  end
  vim.cmd('redraw')
  api.nvim_echo({ { KEYS:sub(1, vim.v.echospace) } }, false, {})
end

---@param passage dynsa.Passage
---@return string
local function row_of(passage)
  local info = passage:info()
  local line = passage:read(passage:line()):gsub('[%z\t]', ' ')
  local row = ('%s %5d  %s'):format(info.date, info.line, vim.fn.strtrans(line))
  return vim.fn.strcharpart(row, 0, math.max(vim.o.columns - 8, 60))
end

--- Lets the user choose a passage. With no screen to show it on, the chosen one is restored at once.
---@param mirror dynsa.Mirror
---@param passages dynsa.Passage[]
---@param has_more boolean
function M.offer(mirror, passages, has_more)
  local why_not = storage.why_not(mirror.buffer, mirror.text)
  local caveat = why_not and '; no history is stored, because ' .. why_not or ''
  if #passages == 0 then
    return vim.notify('dynsa: nothing like that was deleted' .. caveat, vim.log.levels.WARN)
  end
  -- A picker may ask for a row many times, also after the buffer is gone.
  for _, passage in ipairs(passages) do
    passage.row = row_of(passage)
  end
  vim.ui.select(passages, {
    prompt = ('Deleted text%s%s:'):format(has_more and (', the newest %d'):format(#passages) or '', caveat),
    kind = 'dynsa.passage',
    format_item = function(passage) return passage.row end,
    preview_item = function(passage) return mirror.text and preview.make(passage) or {} end,
  }, function(passage)
    if passage then
      attempt(#api.nvim_list_uis() > 0 and M.show or restore, passage)
    end
  end)
end

return M
