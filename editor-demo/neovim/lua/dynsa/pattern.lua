-- Reading Vim's search patterns, as far as they are plain text.
local library = require('dynsa.library')

local M = {}

local CONTROLS = { t = '\t', n = '\n', e = '\27', r = '\r' }

---@param text string
---@return boolean
local function ignores_case(text)
  return vim.o.ignorecase and not (vim.o.smartcase and vim.fn.tolower(text) ~= text)
end

--- Plain text, with the user's 'ignorecase' and 'smartcase'.
---@param text string
---@return ffi.cdata* query
function M.plain(text)
  return library.query(text, ignores_case(text) and library.IGNORE_CASE or 0)
end

--- A word in \< and \>, as * makes it.
---@param text string
---@return boolean
local function is_word(text)
  return text ~= '' and not text:find('[^%w_\128-\255]')
end

---@param pattern string as in the / register
---@return ffi.cdata*|nil query nil for a regular expression
local function compile(pattern)
  local case, magic, edges = nil, vim.o.magic, ''
  local parts = {}
  local at = 1
  while at <= #pattern do
    local escaped = pattern:sub(at, at) == '\\'
    local char = pattern:sub(at + (escaped and 1 or 0), at + (escaped and 1 or 0))
    at = at + (escaped and 2 or 1)
    if char:find('[.*[~]') and escaped ~= magic then
      return nil
    elseif not escaped and char:find('[$^]') and not pattern:find('^\\V') then
      return nil
    elseif not escaped or char:find('[\\/.*[%]~]') or (char:find('[$^]') and magic) then
      parts[#parts + 1] = char
    elseif CONTROLS[char] then
      parts[#parts + 1] = CONTROLS[char]
    elseif char == 'c' or char == 'C' then
      case = case == 'c' and 'c' or char
    elseif char == 'V' and at == 3 then
      magic = false
    elseif char == '<' or char == '>' then
      edges = edges .. char .. #parts
    else
      return nil
    end
  end
  local text = table.concat(parts)
  if edges ~= '' and not (edges == '<0>' .. #parts and is_word(text)) then
    return nil
  end
  local folds = case == 'c' or (case == nil and ignores_case(text))
  local flags = (folds and library.IGNORE_CASE or 0) + (edges ~= '' and library.WHOLE_WORD or 0)
  return library.query(text, flags)
end

local last = {}

--- The query of a Vim pattern. The status line asks for the same one again and again.
---@param pattern string
---@return ffi.cdata*|nil query nil for a regular expression
function M.vim(pattern)
  local key = vim.api.nvim_eval('"" . &ignorecase . &smartcase . &magic') .. pattern
  if last.key ~= key then
    last = { key = key, query = compile(pattern) }
  end
  return last.query
end

return M
