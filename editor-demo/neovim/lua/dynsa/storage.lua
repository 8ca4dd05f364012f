-- Whether a buffer's history is stored, and where.
local library = require('dynsa.library')
local api = vim.api

local M = {}

--- What the user's settings have against reading and storing it, as a clause that follows "because".
---@param buffer integer
---@return string|nil
local function setting_against(buffer)
  if library.C.dynsa_history_is_turned_off() then
    return 'DYNSA_NO_HISTORY is set'
  elseif api.nvim_buf_get_name(buffer) == '' then
    return 'it has no file'
  elseif not vim.bo[buffer].undofile then
    return "'undofile' is off"
  end
  local levels = api.nvim_buf_call(buffer, function() return api.nvim_eval('&undolevels') end)
  if levels < 0 or vim.o.undodir == '' then
    return "'undolevels' or 'undodir' rules out an undo file"
  end
  return nil
end

--- Where a buffer's history is kept, if the settings allow one.
---@param buffer integer
---@return string|nil
function M.path(buffer)
  if setting_against(buffer) then
    return nil
  end
  return vim.fn.stdpath('data') .. '/dynsa/' .. vim.fn.sha256(vim.fn.resolve(api.nvim_buf_get_name(buffer)))
end

--- Asks the rule for private files. A buffer that was private once stays so, under any name.
---@param buffer integer
---@param text ffi.cdata*|nil with nil, only its path is judged
---@return string|nil reason
function M.private_reason(buffer, text)
  local name = api.nvim_buf_get_name(buffer)
  local known = vim.b[buffer].dynsa_private
  if known or name == '' then
    return known
  end
  local reason, is_certain = library.private_reason(name, text)
  if is_certain then
    vim.b[buffer].dynsa_private = reason
  end
  return reason
end

--- Why a buffer's history is not stored, or nil if it is.
---@param buffer integer
---@param text ffi.cdata*
---@return string|nil
function M.why_not(buffer, text)
  return setting_against(buffer) or M.private_reason(buffer, text)
end

return M
