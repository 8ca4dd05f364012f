-- Vim's classes of word characters, as the Neovim that is running has them. A word ends where the
-- class changes, as between Latin letters and Han.
local library = require('dynsa.library')
local lists = require('dynsa.lists')
local marks = require('dynsa.marks')

local M = {}

---@alias dynsa.Ranges integer[][] pairs of first and last

--- The code points that are asked about. Where Vim has no narrow ranges, each stands for sixteen.
---@return integer[]
local function samples()
  local codes = {}
  for _, span in ipairs({
    { 0x100, 0x33FF, 1 }, { 0x3400, 0xD79F, 16 }, { 0xD7A0, 0xD7FF, 1 }, { 0xE000, 0xFCFF, 16 },
    { 0xFD00, 0xFFFD, 1 }, { 0x10000, 0x1EFFF, 16 }, { 0x1F000, 0x1FAFF, 1 }, { 0x1FB00, 0x2FA20, 16 },
  }) do
    for code = span[1], span[2], span[3] do
      codes[#codes + 1] = code
    end
  end
  return codes
end

--- The classes above U+00FF. The first is that of letters.
---@return dynsa.Ranges[]
local function probe_wide()
  local classes, members = { {} }, { 'Ā' }
  local runs = vim.fn.split(vim.fn.list2str(samples(), true), [[\m\C\<\|\>]])
  for i, run in ipairs(runs) do
    local first = vim.fn.char2nr(run)
    local member = vim.fn.nr2char(first)
    if vim.fn.match(member, [[\k]]) == 0 then
      local class = 1
      while members[class] and #vim.fn.split(members[class] .. member, [[\<]]) > 1 do
        class = class + 1
      end
      members[class], classes[class] = members[class] or member, classes[class] or {}
      table.insert(classes[class], { first, runs[i + 1] and vim.fn.char2nr(runs[i + 1]) - 1 or 0x10FFFF })
    end
  end
  return classes
end

local wide
local known = {}

--- The ranges of each class, under the current buffer's 'iskeyword'.
---@return dynsa.Ranges[]
function M.list()
  local setting = vim.bo.iskeyword .. tostring(vim.bo.lisp)
  if not known[setting] then
    wide = wide or probe_wide()
    local letters = {}
    for code = 1, 255 do
      if code ~= 10 and vim.fn.match(vim.fn.nr2char(code), [[\k]]) == 0 then
        local last = letters[#letters]
        if last and last[2] == code - 1 then
          last[2] = code
        else
          letters[#letters + 1] = { code, code }
        end
      end
    end
    known[setting] = lists.extend({ lists.extend(letters, wide[1]) }, wide, 2)
  end
  return known[setting]
end

local rules = {} ---@type table<dynsa.Ranges[], ffi.cdata*>

--- The current buffer's words, as a rule for the library. It has every code point, so that the library's
--- own idea of a word character plays no part.
---@return ffi.cdata*
function M.rule()
  local classes = M.list()
  if rules[classes] then
    return rules[classes]
  end
  local keywords, ranges, next_code = {}, {}, 0
  for class, own in ipairs(classes) do
    lists.extend(keywords, lists.map(function(range) return { range[1], range[2], class } end, own))
  end
  table.sort(keywords, function(a, b) return a[1] < b[1] end)
  for _, range in ipairs(keywords) do
    if range[1] > next_code then
      ranges[#ranges + 1] = { next_code, range[1] - 1, 0 }
    end
    ranges[#ranges + 1], next_code = range, range[2] + 1
  end
  rules[classes] = library.words(ranges)
  return rules[classes]
end

--- Writes ranges as the inside of one of PCRE2's classes.
---@param ranges dynsa.Ranges
---@return string
function M.spell(ranges)
  return table.concat(lists.map(function(range)
    return ('\\x{%x}-\\x{%x}'):format(range[1], range[2] >= 0xD800 and range[2] < 0xE000 and 0xD7FF or range[2])
  end, ranges))
end

---@param code integer
---@return integer|nil class nil if it is no word character
function M.of(code)
  for class, ranges in ipairs(M.list()) do
    for _, range in ipairs(ranges) do
      if code >= range[1] and code <= range[2] then
        return class
      end
    end
  end
end

--- Translates \< or \>. A combining mark before the edge counts as a letter.
---@param starts boolean
---@param only integer|nil the class of the word, if that is known
---@return string
function M.edge(starts, only)
  local choices = {}
  for class, ranges in ipairs(M.list()) do
    local set = M.spell(ranges)
    local before = class == 1 and set .. marks.SET or set
    if only == class then
      return starts and '(?<![' .. before .. '])' or '(?![' .. set .. '])'
    end
    choices[class] = starts and ('(?<![%s])(?=[%s])'):format(before, set)
      or ('(?<=[%s])(?![%s])'):format(before, set)
  end
  return '(?:' .. table.concat(choices, '|') .. ')'
end

return M
