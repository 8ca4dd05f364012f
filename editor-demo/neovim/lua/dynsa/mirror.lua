-- The life of each buffer's copy: its undo steps, its idle work, and its saved history.
local Copy = require('dynsa.copy')
local classes = require('dynsa.classes')
local library = require('dynsa.library')
local statusline = require('dynsa.statusline')
local storage = require('dynsa.storage')
local api = vim.api

local SLICE_MICROSECONDS = 2000
local FIRST_SLICE_MICROSECONDS = 15000 -- of a search of history
local PAUSE_MILLISECONDS = 100
local POLL_MILLISECONDS = 250
local STRIDE = 4
local SMALL_BYTES = 2 ^ 18 -- gets no index, and is compared whole after each pause
local MOST_SEARCHES = 7
local USUAL_MEMORY_LIMIT = 2 ^ 31

---@class dynsa.Mirror : dynsa.Copy
---@field timer dynsa.Timer
---@field poller dynsa.Timer runs while something is to be stored
---@field name string of the buffer
---@field attached boolean
---@field step integer|nil Neovim's number of the undo step that is open
---@field edited boolean
---@field words ffi.cdata*|nil the rule that its text has
---@field document dynsa.Document which owns its text
---@field searches {key: string, query: ffi.cdata*, search: ffi.cdata*, pending: boolean}[] latest first
---@field lost {search: dynsa.Search, take: function}|nil a search of history
local Mirror = setmetatable({}, Copy)
Mirror.__index = Mirror

---@type table<integer, dynsa.Mirror>
local mirrors = {}

local M = { all = mirrors }

--- 'inccommand' edits the buffer, and takes that back.
---@return boolean
local function may_be_previewing()
  return vim.fn.getcmdtype() == ':' and vim.o.inccommand ~= ''
end

--- Ends the undo step. After an undo or a redo, the text returns to an existing version.
function Mirror:end_step()
  self:flush()
  library.check(library.C.dynsa_text_commit_or_checkout(self.text, nil))
  self.step = nil
end

--- A live search, which is kept while it is among the last few.
---@param key string
---@param query ffi.cdata*
---@param microseconds integer|ffi.cdata*
---@return integer status of catching up for so long
---@return ffi.cdata* search
function Mirror:search(key, query, microseconds)
  local entry
  for i, known in ipairs(self.searches) do
    entry = entry or (known.key == key and table.remove(self.searches, i)) or nil
  end
  entry = entry or { key = key, query = query, search = library.search(self.text, query) }
  table.insert(self.searches, 1, entry)
  if #self.searches > MOST_SEARCHES then
    library.C.dynsa_search_free(table.remove(self.searches).search)
  end
  local status = library.C.dynsa_search_advance(entry.search, microseconds)
  entry.pending = status == library.PENDING
  if entry.pending then
    self:wake(1)
  end
  return status, entry.search
end

function Mirror:abandon_history_search()
  if self.lost then
    self.lost.search:free()
    self.lost = nil
  end
end

---@param microseconds integer
function Mirror:advance_history_search(microseconds)
  local lost = assert(self.lost)
  local ran, found, remark = pcall(lost.search.advance, lost.search, microseconds)
  if found then
    self:abandon_history_search()
  end
  if not ran then
    vim.notify(found, vim.log.levels.WARN)
  elseif found then
    lost.take(found, remark)
  end
end

--- Gives a function the newest passages of a search: at once if that is quick, and otherwise when they
--- have been found between keys. It never does if the user has left the buffer or normal mode by then.
---@param begin fun(): dynsa.Search
---@param take fun(passages: dynsa.Passage[], remark: string|nil)
function Mirror:search_history(begin, take)
  self:abandon_history_search()
  for _, mirror in pairs(mirrors) do
    mirror:end_step()
    mirror.document:follow_settings()
  end
  self.document:refresh()
  self.lost = { search = begin(), take = take }
  self:advance_history_search(FIRST_SLICE_MICROSECONDS)
  if self.lost then
    api.nvim_echo({ { 'dynsa: searching history...' } }, false, {})
    self:wake(1)
  end
end

--- The bytes of g:dynsa_index_memory_limit that the other buffers' indexes leave.
---@return integer
function Mirror:memory_share()
  local left = vim.g.dynsa_index_memory_limit or USUAL_MEMORY_LIMIT
  for _, other in pairs(mirrors) do
    left = left - (other ~= self and library.statistics(other.text).index_memory or 0)
  end
  return math.max(left, 0)
end

---@return boolean more is to be done
function Mirror:work()
  if not self.attached or may_be_previewing() then
    return self.attached
  elseif self.unchecked then
    self.unchecked = false
    self:settle()
    if self.known < SMALL_BYTES then
      self:doubt(0)
    end
  end
  if not self.whole then
    self:read_slice()
    return true
  end
  if self.lost and (api.nvim_get_current_buf() ~= self.buffer or api.nvim_get_mode().mode ~= 'n') then
    self:abandon_history_search()
  elseif self.lost then
    self:advance_history_search(2 * SLICE_MICROSECONDS)
    return self.text ~= nil
  end
  for _, entry in ipairs(self.searches) do
    if entry.pending then
      entry.pending = library.C.dynsa_search_advance(entry.search, 2 * SLICE_MICROSECONDS) == library.PENDING
      if not entry.pending then
        statusline.redraw()
      end
      return true
    end
  end
  if self.known < SMALL_BYTES then
    return false
  end
  library.C.dynsa_text_shrink_index(self.text, self:memory_share())
  return library.C.dynsa_text_index(self.text, SLICE_MICROSECONDS) == library.PENDING
end

---@param milliseconds integer
function Mirror:wake(milliseconds)
  self.timer:start(milliseconds, 0, vim.schedule_wrap(function()
    if self.text and self:work() then
      self:wake(may_be_previewing() and PAUSE_MILLISECONDS or 1)
    end
  end))
end

--- Polls the store until all changes are stored. Unlike idle work, this does not wait for a pause in typing.
function Mirror:poll_soon()
  if self.poller:is_active() then
    return
  end
  self.poller:start(POLL_MILLISECONDS, POLL_MILLISECONDS, vim.schedule_wrap(function()
    if not self.text or not self.attached or not self.whole or self.lost or may_be_previewing() then
      return
    end
    -- In Insert mode the step goes on, and only an undo must be ended here.
    if self.step == nil or api.nvim_get_mode().mode == 'n' then
      self:end_step()
    end
    self:flush()
    if not self.document:poll() then
      self.poller:stop()
    end
  end))
end

--- Gives the text the words of its buffer's 'iskeyword'. Idle work then lists them.
function Mirror:follow_keywords()
  local words
  api.nvim_buf_call(self.buffer, function() words = classes.rule() end)
  if words ~= self.words then
    self.words = words
    library.check(library.C.dynsa_text_set_words(self.text, words))
    self:wake(PAUSE_MILLISECONDS)
  end
end

--- Reads the buffer's next lines. A buffer that was loaded or reloaded becomes an undo step of its own.
function Mirror:read_slice()
  self:read_on()
  if self.whole and self.fresh then
    self.fresh = false
    self:flush()
    if not vim.bo[self.buffer].modified then
      self.document:saved(false)
    end
    self:end_step()
    self:poll_soon()
    if self.known >= SMALL_BYTES then
      vim.schedule(statusline.redraw)
    end
  end
end

function Mirror:start_afresh()
  self:end_step()
  self:doubt(0)
  self.fresh = true
  self:wake(1)
end

---@param first integer
---@param last integer
---@param new_last integer
function Mirror:notice(first, last, new_last)
  if may_be_previewing() then
    self:doubt(0)
  else
    local own = api.nvim_get_current_buf() == self.buffer
    local step = own and vim.fn.changenr() or api.nvim_buf_call(self.buffer, vim.fn.changenr)
    if step ~= self.step then
      self:end_step()
    end
    if not self.poller:is_active() then
      library.C.dynsa_document_poll(self.document.handle) -- an erasure must not take this edit with it
      self:poll_soon()
    end
    self:follow(first, last, new_last)
    self.step, self.edited, self.unchecked = step, true, true
    if not self.whole and self:length() < SMALL_BYTES then
      self:read_slice()
    end
  end
  self:wake(PAUSE_MILLISECONDS)
end

function Mirror:free()
  if self.text then
    self.timer:close()
    self.poller:close()
    for _, entry in ipairs(self.searches) do
      library.C.dynsa_search_free(entry.search)
    end
    library.C.dynsa_search_free(self.breaks)
    self:abandon_history_search()
    if self.whole then
      self:end_step()
    end
    self.document:close()
    self.text = nil
    mirrors[self.buffer] = nil
  end
end

--- :edit unloads the current buffer only to load it again, and history is to survive that.
function Mirror:detach()
  if not self.text then
    return
  end
  self.document:follow_settings()
  self.attached = false
  if api.nvim_get_current_buf() ~= self.buffer then
    return self:free()
  end
  vim.schedule(function()
    if not self.attached then
      self:free()
    end
  end)
end

function Mirror:attach()
  self.attached = api.nvim_buf_attach(self.buffer, false, {
    on_lines = function(_, _, _, first, last, new_last)
      if self.text and not pcall(self.notice, self, first, last, new_last) then
        self.waiting, self.lines, self.known, self.whole = nil, 0, 0, false
      end
      return not self.text
    end,
    on_reload = function()
      if self.text then
        self:start_afresh()
        self:catch_up(false)
      end
    end,
    on_detach = function()
      self:detach()
    end,
  })
  self:start_afresh()
end

--- Makes the text equal to the buffer. A long buffer is read between keys, unless the caller waits.
---@param waits boolean
function Mirror:catch_up(waits)
  if may_be_previewing() then
    return
  end
  self:settle()
  if not waits and not self.whole then
    waits = api.nvim_buf_get_offset(self.buffer, api.nvim_buf_line_count(self.buffer)) < 4 * SMALL_BYTES
  end
  while waits and not self.whole do
    self:read_slice()
  end
end

--- The mirror of a loaded buffer, made if need be. It is equal to the buffer if it is `whole`.
---@param buffer integer
---@param in_haste? boolean a long buffer need not be read yet
---@return dynsa.Mirror|nil
---@return string|nil problem
function M.of(buffer, in_haste)
  local problem = library.load()
  if problem then
    return nil, problem
  end
  local name = api.nvim_buf_get_name(buffer)
  local self = mirrors[buffer] ---@type dynsa.Mirror|nil
  if self and self.name ~= name and not (self.attached and self.edited) then
    self:free() -- Neovim has reused the buffer for another file
    self = nil
  elseif self then
    self.name = name
  end
  if not self then
    self = setmetatable({ buffer = buffer, name = name, lines = 0, known = 0, searches = {} }, Mirror)
    self.document = storage.open(buffer, library.text_options({
      index_stride = STRIDE,
      index_memory_limit = 1,
      history_limit = vim.g.dynsa_history_limit or 0,
    }))
    self.text, self.timer, self.poller = self.document.text, vim.loop.new_timer(), vim.loop.new_timer()
    mirrors[buffer] = self
    self:follow_keywords()
  end
  if not self.attached then
    self:attach()
  end
  self:catch_up(not in_haste)
  return self
end

--- The mirror whose history is stored under a path, if there is one.
---@param path string
---@return dynsa.Mirror|nil
function M.of_path(path)
  for _, mirror in pairs(mirrors) do
    if mirror.attached and mirror.document:path() == path then
      return mirror
    end
  end
  return nil
end

--- The mirror of a buffer, if a write is of all of it to its own file.
---@param buffer integer
---@param file string the full path that is written
---@return dynsa.Mirror|nil
local function writing(buffer, file)
  local is_own = vim.fn.resolve(file) == vim.fn.resolve(api.nvim_buf_get_name(buffer))
  local self = is_own and mirrors[buffer] and M.of(buffer) or nil
  if self then
    self:abandon_history_search()
    self:end_step()
  end
  return self
end

---@param buffer integer
---@param file string
function M.will_write(buffer, file)
  local self = writing(buffer, file)
  if self then
    self.document:overwriting()
  end
end

---@param buffer integer
---@param file string
function M.written(buffer, file)
  local self = vim.loop.fs_stat(file) and writing(buffer, file)
  if self then
    self.document:saved(true)
    self:poll_soon()
  end
end

--- Called before the keys and commands that undo. An undo keeps the number of the step that it takes back,
--- so that number does not show it.
function M.expect_undo()
  local self = mirrors[api.nvim_get_current_buf()]
  if self then
    self.step = nil
  end
end

function M.free_all()
  for _, mirror in pairs(mirrors) do
    mirror.document:follow_settings()
    mirror:free()
  end
end

return M
