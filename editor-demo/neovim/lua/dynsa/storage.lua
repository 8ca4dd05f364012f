-- A buffer's place in the library's store, and whether Neovim's settings allow it one.
local library = require('dynsa.library')
local _, ffi = pcall(require, 'ffi')
local api = vim.api

local NO_LOCAL_UNDOLEVELS = -123456

local store

---@class dynsa.Document
---@field buffer integer
---@field handle ffi.cdata*
---@field text ffi.cdata*
---@field is_written boolean since it was opened
---@field was_allowed boolean|nil by the settings, when they were last looked at
---@field told table<string, boolean>
local Document = {}
Document.__index = Document

local M = {}

---@return ffi.cdata* store
function M.store()
  if not store then
    local out = ffi.new('dynsa_store *[1]')
    library.check(library.C.dynsa_store_new(nil, nil, out))
    store = out[0]
  end
  return store
end

--- Frees the store. All its documents and searches must be freed first.
function M.free()
  if store then
    library.C.dynsa_store_free(store)
    store = nil
  end
end

--- What the user's settings have against reading and storing it, as a clause that follows "because".
---@param buffer integer
---@return string|nil
local function setting_against(buffer)
  local name = api.nvim_buf_get_name(buffer)
  if library.C.dynsa_history_is_turned_off() then
    return 'DYNSA_NO_HISTORY is set'
  elseif name == '' or vim.bo[buffer].buftype ~= '' then
    return 'it has no file'
  elseif not vim.bo[buffer].undofile then
    return "'undofile' is off; \":set undofile\" keeps it"
  end
  local levels = vim.bo[buffer].undolevels
  levels = levels == NO_LOCAL_UNDOLEVELS and vim.go.undolevels or levels
  if levels < 0 or vim.o.undodir == '' then
    return "'undolevels' or 'undodir' rules out an undo file"
  end
  return nil
end

--- Judges a buffer's path. One that was private once stays so under any name, also before it has a mirror.
---@param buffer integer
function M.notice_name(buffer)
  local name = api.nvim_buf_get_name(buffer)
  if name ~= '' and not vim.b[buffer].dynsa_private then
    vim.b[buffer].dynsa_private = library.private_reason(name)
  end
end

--- Moves a file's history of release 0.2 into the store. Those lie in a folder of the plugin's, under names that
--- do not tell their paths, so each is moved when its file is opened.
---@param path string
local function take_over(path)
  local old = vim.fn.stdpath('data') .. '/dynsa/' .. vim.fn.sha256(vim.fn.resolve(path))
  local about = vim.loop.fs_stat(old)
  local file = about and io.open(old, 'rb')
  if not file then
    return
  end
  local bytes = file:read('*a')
  file:close()
  local time = about.mtime.sec * 1e6 + math.floor(about.mtime.nsec / 1e3)
  local status = library.C.dynsa_store_import(M.store(), path, bytes, #bytes, time)
  if status == library.OK then
    os.remove(old)
  else
    local cause = library.words_of(status)
    vim.schedule(function() vim.notify(('dynsa: cannot take over %s: %s'):format(old, cause), vim.log.levels.WARN) end)
  end
end

--- Opens a buffer's document, whose text is as it was last stored, or empty.
---@param buffer integer
---@param text_options ffi.cdata*
---@return dynsa.Document
function M.open(buffer, text_options)
  local name, is_refused = api.nvim_buf_get_name(buffer), setting_against(buffer) ~= nil
  if not is_refused then
    take_over(name)
  end
  local text, out = ffi.new('dynsa_text *[1]'), ffi.new('dynsa_document *[1]')
  local options = ffi.new('dynsa_document_options', { text = text_options, in_memory = is_refused })
  library.check(library.C.dynsa_store_open(M.store(), name ~= '' and name or nil, options, text, out))
  local self = setmetatable({ buffer = buffer, handle = out[0], text = text[0], told = {} }, Document)
  if self:info().was_damaged then
    self:tell('the stored history is damaged or too new, so it starts afresh')
  end
  return self
end

--- Opens the history of a file that has no buffer, as the file is now, to read it.
---@param path string
---@return dynsa.Document
function M.read(path)
  local text, out = ffi.new('dynsa_text *[1]'), ffi.new('dynsa_document *[1]')
  local options = ffi.new('dynsa_document_options', { reads_file = true, is_read_only = true })
  library.check(library.C.dynsa_store_open(M.store(), path, options, text, out))
  return setmetatable({ handle = out[0], text = text[0], told = {} }, Document)
end

---@return ffi.cdata* info a dynsa_document_info
function Document:info()
  return library.C.dynsa_document_describe(self.handle)
end

---@return string path as the store spells it
function Document:path()
  return ffi.string(self:info().path)
end

--- Shows a message, unless this document has shown it before.
---@param message string
function Document:tell(message)
  if not self.told[message] then
    self.told[message] = true
    -- After a write, the echo takes the place of Neovim's own message, so that no key has to be pressed.
    vim.schedule(function()
      vim.cmd('redraw')
      vim.notify('dynsa: ' .. message)
    end)
  end
end

---@param status integer of a call that stores
---@return boolean is_pending
function Document:report(status)
  if status == library.LIMIT then
    self:tell("this file's history is over the cap of the store, so it is not kept whole")
  elseif status > library.NOT_FOUND then
    self:tell('history is not being stored: ' .. library.words_of(status))
  end
  return status == library.PENDING
end

--- Passes on the settings, which can change at any time.
function Document:follow_settings()
  if not api.nvim_buf_is_valid(self.buffer) then
    return
  end
  local is_allowed = not setting_against(self.buffer) and not vim.b[self.buffer].dynsa_private
  if is_allowed and not self.was_allowed then
    take_over(api.nvim_buf_get_name(self.buffer))
  end
  self.was_allowed = is_allowed
  self:report(library.C.dynsa_document_allow(self.handle, is_allowed))
end

--- Why its history is not stored, or nil if it is.
---@return string|nil reason
---@return boolean|nil is_private
function Document:why_not()
  local against = setting_against(self.buffer)
  if against then
    return against
  end
  library.C.dynsa_document_check_privacy(self.handle)
  local info = self:info()
  if info.private_reason ~= 0 then
    vim.b[self.buffer].dynsa_private = vim.b[self.buffer].dynsa_private
      or ffi.string(library.C.dynsa_private_reason_text(info.private_reason))
  end
  if vim.b[self.buffer].dynsa_private then
    return vim.b[self.buffer].dynsa_private, true
  end
  return info.error ~= 0 and 'the store cannot be used: ' .. ffi.string(ffi.C.strerror(info.error)) or nil
end

---@return boolean is_pending
function Document:poll()
  self:follow_settings()
  return self:report(library.C.dynsa_document_poll(self.handle))
end

--- Adds what other editors have stored.
function Document:refresh()
  self:follow_settings()
  self:report(library.C.dynsa_document_refresh(self.handle))
end

--- Stores what the file holds. Call this before the buffer is written to it.
function Document:overwriting()
  self:follow_settings()
  self:report(library.C.dynsa_document_overwriting(self.handle, api.nvim_buf_get_name(self.buffer), nil))
end

--- Tells the store that the text now equals the file.
---@param is_written boolean or else it was read
function Document:saved(is_written)
  local name = api.nvim_buf_get_name(self.buffer)
  self:follow_settings()
  self:report(library.C.dynsa_document_saved(self.handle, name ~= '' and name or nil))
  if not is_written then
    if self:info().removed ~= library.NO_VERSION then
      self:tell('a file of this name was removed; :DynsaHistory brings it back')
    end
    return
  end
  self.is_written = true
  local reason, is_private = self:why_not()
  if is_private then
    self:tell('written, with no history stored: ' .. reason)
  end
  self:poll()
end

--- As with an undo file, a buffer that is dropped unwritten begins no stored history.
function Document:close()
  if not self.is_written and not self:info().has_past then
    library.C.dynsa_document_allow(self.handle, false)
  end
  library.C.dynsa_document_close(self.handle, true)
  library.C.dynsa_text_free(self.text)
  self.handle, self.text = nil, nil
end

return M
