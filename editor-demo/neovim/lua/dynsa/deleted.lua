-- :DynsaHistory: the list of deleted passages, the window that shows the chosen one, and its keys.
local library = require('dynsa.library')
local mirrors = require('dynsa.mirror')
local passages = require('dynsa.passage')
local preview = require('dynsa.preview')
local storage = require('dynsa.storage')
local api = vim.api

local KEYS = '<CR> restore  p put  Y yank  o version  q close'

local M = {}

---@param passage dynsa.Passage
---@return string[] lines
---@return 'l'|'c' kind as of a register
local function lines_of(passage)
  local bytes = passage:bytes()
  local offset = library.integer(passage.range.offset)
  if bytes:sub(-1) == '\n' and (offset == 0 or passage:read(offset - 1, 1) == '\n') then
    return vim.split(bytes:sub(1, -2), '\n', { plain = true }), 'l'
  end
  return vim.split(bytes, '\n', { plain = true }), 'c'
end

--- Replaces what stands in the passage's place by the passage, in one edit of whole lines.
---@param passage dynsa.Passage
local function restore(passage)
  local text, buffer = passage:text(), passage.document.buffer
  local mirror = assert(mirrors.of(buffer))
  mirror:end_step()
  local info = passage:info()
  if mirror:length() == 1 then
    info.offset, info.length = 0, 1 -- the one line that an empty buffer has
  end
  local to = info.offset + info.length
  local first, start = mirror:line_of(info.offset)
  local last = math.min(mirror:line_of(to) + 1, mirror.lines)
  local bytes = library.read(text, start, info.offset - start) .. passage:bytes()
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

--- Yanks a passage into the register that the user named, or else the one that a yank would take.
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
---@param restores? function in place of `restore`
function M.show(passage, whole_version, restores)
  local info, shown, origin = passage:info(), preview.make(passage, whole_version), api.nvim_get_current_win()
  pcall(api.nvim_buf_set_name, shown.buf, ('dynsa://line %d, deleted %s'):format(info.line, info.date))
  vim.cmd(('%s sbuffer %d'):format(whole_version and 'tab' or 'botright', shown.buf))
  vim.cmd('setlocal nofoldenable norelativenumber ' .. (whole_version and 'number' or 'nonumber'))
  api.nvim_win_set_cursor(0, shown.pos)
  vim.cmd('normal! zz')
  local actions = {
    ['<CR>'] = restores or restore,
    p = put,
    Y = yank,
    o = function() M.show(passage, true, restores) end,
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

---@param date string
---@param place string
---@param shown string
---@return string
local function row_of(date, place, shown)
  local row = vim.fn.strtrans((('%s %s  %s'):format(date, place, shown):gsub('[%z\t]', ' ')))
  return vim.fn.strcharpart(row, 0, math.max(vim.o.columns - 8, 60))
end

--- Lets the user choose a row. With no screen to show it on, its passage is restored at once.
---@param rows {row: string}[]
---@param remarks string for the prompt
---@param passage_of fun(row: table): dynsa.Passage
---@param restores fun(row: table)
local function select(rows, remarks, passage_of, restores)
  if #rows == 0 then
    return vim.notify('dynsa: nothing like that was deleted' .. remarks, vim.log.levels.WARN)
  end
  vim.ui.select(rows, {
    prompt = ('Deleted text%s:'):format(remarks),
    kind = 'dynsa.passage',
    format_item = function(row) return row.row end,
    preview_item = function(row)
      local is_made, shown = pcall(function() return preview.make(passage_of(row)) end)
      return is_made and shown or {}
    end,
  }, function(row)
    if row and #api.nvim_list_uis() == 0 then
      attempt(restores, row)
    elseif row then
      attempt(function() M.show(passage_of(row), false, function() restores(row) end) end, row)
    end
  end)
end

--- Searches with some queries, and if they find nothing, for near matches.
---@param mirror dynsa.Mirror
---@param queries ffi.cdata*[]
---@param near ffi.cdata*[]|nil
---@param begin fun(queries: ffi.cdata*[]): table
---@param take fun(found: table[], remarks: string, queries: ffi.cdata*[])
local function search(mirror, queries, near, begin, take)
  mirror:search_history(function() return begin(queries) end, function(found, remark)
    if #found > 0 or remark or not near then
      return take(found, remark and '; ' .. remark or '', queries)
    end
    search(mirror, near, nil, begin, function(others, remarks)
      take(others, (#others > 0 and '; only near matches' or '') .. remarks, near)
    end)
  end)
end

--- Offers the passages that a buffer has lost.
---@param mirror dynsa.Mirror
---@param queries ffi.cdata*[]
---@param near? ffi.cdata*[]
function M.offer(mirror, queries, near)
  search(mirror, queries, near, function(own) return passages.search(mirror.document, own) end, function(found, remarks)
    local why_not = mirror.document:why_not()
    -- A picker may ask for a row many times, also after the buffer is gone.
    for _, passage in ipairs(found) do
      local info = passage:info()
      passage.row = row_of(info.date, ('%5d'):format(info.line), passage:read(passage:line()))
    end
    remarks = remarks .. (why_not and '; no history is stored, because ' .. why_not or '')
    select(found, remarks, function(passage) return passage end, restore)
  end)
end

--- The history of the last file that was previewed without a buffer.
---@type dynsa.Document|nil
local unloaded

function M.free()
  if unloaded then
    unloaded:close()
    unloaded = nil
  end
end

---@param row dynsa.StoredRow
---@param query ffi.cdata*|nil
---@return dynsa.Passage
local function passage_of_row(row, query)
  local mirror = mirrors.of_path(row.path)
  local passage = mirror and passages.find(mirror.document, row.id, query)
  if not passage then
    M.free()
    unloaded = storage.read(row.path)
    passage = passages.find(unloaded, row.id, query)
  end
  return passage or error('dynsa: that file has changed; search again', 0)
end

--- Edits the row's file, and restores the passage in its buffer.
---@param row dynsa.StoredRow
local function restore_row(row)
  local mirror = mirrors.of_path(row.path)
  if row.is_removed then
    vim.fn.mkdir(vim.fn.fnamemodify(row.path, ':h'), 'p')
  end
  vim.cmd(mirror and 'hide buffer ' .. mirror.buffer or 'hide edit ' .. vim.fn.fnameescape(row.path))
  mirror = assert(mirrors.of(api.nvim_get_current_buf()))
  local passage = passages.find(mirror.document, row.id)
  if passage then
    return restore(passage)
  elseif row.is_removed and mirror:length() > 1 then
    return vim.notify('dynsa: this buffer still has the removed file; :write brings it back')
  end
  -- The buffer's own history is not stored, so the passage is restored in that of the store.
  local stored = passage_of_row(row)
  if vim.bo.modified or stored.document:info().is_undecoded then
    error("dynsa: this buffer differs from its file; write it first, or set 'undofile'", 0)
  end
  local info, text = stored:info(), stored:text()
  local ending = info.offset + info.length
  local bytes = library.read(text, 0, info.offset) .. stored:bytes()
    .. library.read(text, ending, library.integer(library.C.dynsa_text_length(text)) - ending)
  bytes = vim.bo.fileformat == 'dos' and bytes:gsub('\r\n', '\n') or bytes
  bytes = bytes:gsub('^\239\187\191', ''):gsub('\n$', '')
  api.nvim_buf_set_lines(0, 0, -1, true, vim.split(bytes, '\n', { plain = true }))
  api.nvim_win_set_cursor(0, { math.min(info.line, api.nvim_buf_line_count(0)), 0 })
end

--- Offers the passages that any file has lost.
---@param mirror dynsa.Mirror between whose keys the search runs
---@param queries ffi.cdata*[]
---@param near? ffi.cdata*[]
function M.offer_all(mirror, queries, near)
  if library.C.dynsa_history_is_turned_off() then
    return vim.notify('dynsa: no stored history is read, because DYNSA_NO_HISTORY is set', vim.log.levels.WARN)
  end
  local function begin(own)
    return passages.search_store(storage.store(), own)
  end
  search(mirror, queries, near, begin, function(rows, remarks, own)
    for _, row in ipairs(rows) do
      local name = vim.fn.pathshorten(vim.fn.fnamemodify(row.path, ':~:.'))
      row.row = row_of(row.date, ('%s:%d%s'):format(name, row.line, row.is_removed and ' (removed)' or ''), row.shown)
    end
    select(rows, remarks, function(row) return passage_of_row(row, own[1]) end, restore_row)
  end)
end

return M
