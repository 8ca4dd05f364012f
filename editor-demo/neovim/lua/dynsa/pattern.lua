-- From Vim's patterns and options to the library's queries.
local library = require('dynsa.library')
local marks = require('dynsa.marks')
local statusline = require('dynsa.statusline')
local syntax = require('dynsa.syntax')
local translation = require('dynsa.translation')
local api = vim.api

local M = {}

---@class dynsa.Pattern
---@field key string
---@field query ffi.cdata*
---@field ambiguous_key string
---@field ambiguous ffi.cdata* finds the lines on which `query` may differ from Vim
---@field own dynsa.VimRegex|nil Vim's own for one line; nil if a match spans lines

local probe

--- Makes the buffer that `ask_last_search` searches. No text may change while a status line is drawn,
--- so then it is made a moment later.
---@return boolean
function M.is_ready()
  if not probe or not api.nvim_buf_is_loaded(probe) then
    probe = api.nvim_create_buf(false, true)
  end
  if api.nvim_buf_line_count(probe) == 2 or pcall(api.nvim_buf_set_lines, probe, 0, -1, true, { 'a', 'xb xb' }) then
    return true
  end
  vim.schedule(function()
    if M.is_ready() then
      statusline.redraw()
    end
  end)
  return false
end

--- Vim keeps two things with the last search, and tells them only by matching: the 'magic' of its time,
--- and whether it came from * or #, which ignore 'smartcase'.
---@return boolean magic
---@return boolean smartcase_is_off
local function ask_last_search()
  local total = api.nvim_buf_call(probe, function()
    return vim.fn.searchcount({ pattern = [[A\|.b]], recompute = 1 }).total
  end)
  return total >= 2, total % 2 == 1
end

---@param pattern string
---@return boolean
local function has_capital(pattern)
  local bare = pattern:gsub('\\[_%%].', ''):gsub('\\.', '')
  return vim.fn.tolower(bare) ~= bare
end

---@return boolean
function M.forgives_typos()
  return vim.g.dynsa_typos == true or vim.g.dynsa_typos == 1
end

--- Plain text, with the user's 'ignorecase', 'smartcase' and g:dynsa_typos.
---@param text string
---@param is_near? boolean it forgives typing errors in any event
---@return ffi.cdata* query
function M.plain(text, is_near)
  local folds = vim.o.ignorecase and not (vim.o.smartcase and vim.fn.tolower(text) ~= text)
  local forgives = is_near or M.forgives_typos()
  return library.query(text, (folds and library.IGNORE_CASE or 0) + (forgives and library.TYPOS or 0))
end

local ambiguous_queries = setmetatable({}, { __mode = 'v' })

---@param pattern string
---@param magic boolean
---@param folds boolean unless the pattern says
---@return dynsa.Pattern
local function compile(pattern, magic, folds)
  local branches, case = syntax.read(pattern, magic)
  -- Versions differ in which capitals of a very magic pattern count for 'smartcase'.
  syntax.require_that(vim.o.regexpengine ~= 1 and not vim.o.cpoptions:find('[l\\]'))
  syntax.require_that(case or not (vim.o.ignorecase and vim.o.smartcase and pattern:find('\\[vV]')
    and pattern:find('[\\%%_]%u') ~= pattern:find('\\V')))
  folds = case == 'c' or (not case and folds)
  local regex, facts = translation.of(branches, folds, vim.o.cpoptions:find('c') ~= nil)
  local ambiguous = marks.ambiguous_characters(facts)
  local prefix = (folds and '\\c' or '\\C') .. (magic and '\\m' or '\\M')
  local valid, own = pcall(vim.regex, prefix .. pattern)
  local ambiguous_query = ambiguous_queries[ambiguous] or library.regex(ambiguous, 0)
  ambiguous_queries[ambiguous] = ambiguous_query
  local query = library.regex(regex, folds and library.IGNORE_CASE or 0)
  syntax.require_that(valid and query)
  return {
    key = tostring(folds) .. regex,
    query = query,
    ambiguous_key = ambiguous,
    ambiguous = ambiguous_query,
    own = not facts.spans and own or nil,
  }
end

local last = {}

--- Translates a pattern, and caches the last one for the status line. Call `is_ready` first.
---@param pattern string as in the / register
---@param typed? boolean it is on the command line, and is not the last search yet
---@return dynsa.Pattern|nil nil if it cannot be exact
function M.vim(pattern, typed)
  local magic, smartcase_is_off = vim.o.magic, false
  if not typed then
    magic, smartcase_is_off = ask_last_search()
  end
  local folds = vim.o.ignorecase and (smartcase_is_off or not has_capital(pattern))
  local options = api.nvim_eval('"" . &ic . &scs . &re . &lisp . &cpo . &isk')
  local key = tostring(folds) .. tostring(magic) .. options .. '/' .. pattern
  if last.key ~= key then
    local compiled, result = pcall(compile, pattern, magic, folds)
    assert(compiled or result == syntax.DECLINED, result)
    last = { key = key, pattern = compiled and result or nil }
  end
  return last.pattern
end

return M
