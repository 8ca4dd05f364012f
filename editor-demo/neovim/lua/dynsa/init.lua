-- The Neovim plugin: what users call. Each function works on the current buffer.
--
-- mirror.lua and copy.lua keep a dynsa_text equal to each buffer, through library.lua's FFI. For a
-- "k of n", pattern.lua translates Vim's pattern, and count.lua asks that text. Where the answer
-- could differ from Neovim's own, there is none. deleted.lua offers what was deleted, and programs.lua
-- runs dynsa-grep.
local counts = require('dynsa.count')
local deleted = require('dynsa.deleted')
local library = require('dynsa.library')
local mirrors = require('dynsa.mirror')
local patterns = require('dynsa.pattern')
local quickfix = require('dynsa.quickfix')
local statusline = require('dynsa.statusline')
local words = require('dynsa.words')
local api = vim.api

local EXCERPT_BYTES = 200
local LISTED_AT_ONCE = 5000
local STATUS_MICROSECONDS = 3000
local CAP = { maxcount = 999, timeout = 20 } -- for Neovim's own count

local M = {}

---@param message string
local function warn(message)
  vim.notify(message, vim.log.levels.WARN)
end

--- Which match the cursor is on or after, and how many there are, as searchcount() has them.
---@param pattern? string a Vim pattern; the last search if it is not given
---@return integer|nil k nil without the library, or where that could not be exact
---@return integer|nil n
function M.count(pattern)
  local mirror = mirrors.of(api.nvim_get_current_buf())
  if not mirror then
    return nil
  end
  local k, n = counts.at_cursor(mirror, { pattern = pattern or vim.fn.getreg('/') }, library.UNTIL_DONE)
  return k, k and n --[[@as integer]]
end

--- Neovim's own count, which tells where it is capped.
---@param asking dynsa.Asking
---@return string
local function own_status(asking)
  local options = { recompute = 1, pattern = asking.typed and asking.pattern or nil }
  options.maxcount, options.timeout = CAP.maxcount, CAP.timeout
  local valid, own = pcall(vim.fn.searchcount, options)
  if not valid or not own.total then
    return ''
  elseif own.incomplete == 0 then
    return ('%d of %d'):format(own.current, own.total)
  end
  local total = math.min(own.total, CAP.maxcount)
  return ('%s of %d+'):format(own.current < total and own.current or '?', total)
end

--- "k of n" for the status line. It never waits for a long count, but shows "..." meanwhile.
---@return string
function M.status()
  local asking = statusline.search()
  local mirror = asking.pattern ~= '' and vim.bo.buftype == '' and mirrors.of(api.nvim_get_current_buf(), true)
  if not mirror then
    return ''
  end
  local k, n = counts.at_cursor(mirror, asking, STATUS_MICROSECONDS)
  return k and ('%d of %d'):format(k, n) or n and '...' or own_status(asking)
end

--- A 'completefunc', which offers the most frequent words of the open buffers.
---@param find_start integer
---@param base string
---@return integer|table
function M.complete(find_start, base)
  if find_start == 1 then
    local before = api.nvim_get_current_line():sub(1, api.nvim_win_get_cursor(0)[2])
    return #before - #words.prefix(before)
  end
  local items = {}
  for i, entry in ipairs(words.complete(base)) do
    items[i] = { word = entry.word, menu = tostring(entry.count) }
  end
  return { words = items, refresh = 'always' }
end

--- For a command, which leaves the quickfix window for the file. It tells the user if it gives nothing.
---@return dynsa.Mirror|nil
local function mirror_for_command()
  if vim.bo.buftype == 'quickfix' then
    vim.cmd('wincmd p')
  end
  local mirror, problem = mirrors.of(api.nvim_get_current_buf())
  if problem then
    warn(problem)
  end
  return mirror
end

--- The current buffer's mirror and a query, for a command; or a warning.
---@param text? string plain text; the last search if it is empty
---@param in_text boolean
---@return dynsa.Mirror|nil
---@return ffi.cdata*|nil query
local function prepare(text, in_text)
  local mirror = mirror_for_command()
  if not mirror then
    return nil
  elseif text and text ~= '' then
    return mirror, patterns.plain(text)
  end
  local pattern = patterns.is_ready() and patterns.vim(vim.fn.getreg('/'))
  if not pattern or (in_text and not counts.search(mirror, pattern, library.UNTIL_DONE)) then
    return warn('dynsa: the last search cannot be matched exactly; give plain text instead')
  end
  return mirror, pattern.query
end

---@param mirror dynsa.Mirror
---@param offset integer
---@return table
local function item_at(mirror, offset)
  local line, start = mirror:line_of(offset)
  local from = offset - start > EXCERPT_BYTES / 2 and offset or start
  local excerpt = library.read(mirror.text, from, math.min(EXCERPT_BYTES, mirror:length() - from))
  local text = excerpt:match('[^\n]*'):gsub('%z', ' ')
  return { bufnr = mirror.buffer, lnum = line + 1, col = offset - start + 1, text = text }
end

--- The matches are found at once, which is quick, and found again if the buffer changes meanwhile.
---@param mirror dynsa.Mirror
---@param query ffi.cdata*
---@return dynsa.Source
---@return integer count
local function source_of(mirror, query)
  local matches, found, taken, tick
  local function find()
    matches, found = library.find(mirror.text, query, library.count(mirror.text, query, mirror:length()))
    taken, tick = 0, api.nvim_buf_get_changedtick(mirror.buffer)
  end
  find()
  return function()
    if not mirror.text or not mirror.attached then
      return nil
    end
    local anew = tick ~= api.nvim_buf_get_changedtick(mirror.buffer)
    if anew then
      mirror:catch_up(true)
      find()
    end
    local items = {}
    for i = 1, math.min(found - taken, quickfix.BATCH) do
      items[i] = item_at(mirror, library.integer(matches[taken + i - 1].offset))
    end
    taken = taken + #items
    return (#items > 0 or anew) and items or nil, anew
  end, found
end

--- Puts every match into the quickfix list.
---@param text? string
---@param between_keys? boolean a long list is finished later
function M.quickfix(text, between_keys)
  local mirror, query = prepare(text, true)
  if not mirror or not query then
    return
  end
  local source, found = source_of(mirror, query)
  quickfix.begin(('dynsa: %d matches'):format(found), source, function() end)
    :advance(between_keys and found > LISTED_AT_ONCE and 0 or math.huge)
  if found == 0 then
    warn('dynsa: no matches')
  end
end

---@param text? string
---@return ffi.cdata*[] queries one for each word
---@return ffi.cdata*[]|nil near one for each word that forgives typing errors, unless the first do
local function queries_of(text)
  local queries, near = {}, {}
  for word in (text or ''):gmatch('%S+') do
    queries[#queries + 1], near[#near + 1] = patterns.plain(word), patterns.plain(word, true)
  end
  return queries, #near > 0 and not patterns.forgives_typos() and near or nil
end

--- Offers the deleted passages that have all the words of a text, in any order.
---@param text? string the last search if it is empty
function M.history(text)
  local mirror, query = prepare(text, false)
  if mirror then
    local queries, near = queries_of(text)
    deleted.offer(mirror, #queries > 0 and queries or { query }, near)
  end
end

--- Offers the newest deleted passages, whatever they hold.
function M.browse()
  local mirror = mirror_for_command()
  if mirror then
    deleted.offer(mirror, {})
  end
end

--- Offers the passages that any file has lost, in any editor.
---@param text? string words that they must all have
function M.history_of_all(text)
  local mirror = mirror_for_command()
  if mirror then
    deleted.offer_all(mirror, queries_of(text))
  end
end

return M
