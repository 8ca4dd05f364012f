-- Writing a Vim pattern's tree in PCRE2's syntax, so that matches start where searchcount()'s do.
--
-- Vim searches each line from its start, and goes on at the end of each match. A match that spans
-- lines ends the search of its first line, and no more: so all after its first break is only looked at.
local classes = require('dynsa.classes')
local lists = require('dynsa.lists')
local require_that = require('dynsa.syntax').require_that

local M = {}

local MARK = '[' .. require('dynsa.marks').SET .. ']'
local MARKS, NO_MARK = MARK .. '*+', '(?!' .. MARK .. ')'

---@class dynsa.Translation
---@field folds boolean it ignores case
---@field spans boolean it has a line break
---@field minds_marks boolean it is exact only on lines without marks
---@field behind boolean a lookbehind is being written
---@field bare string the characters that it spells without marks, as the inside of a class
---@field takes_marks boolean some part of it takes a character together with its marks
---@field looks boolean it has a lookaround
---@field echoes boolean it has a back reference
---@field goes_on_at_end boolean 'cpoptions' has c
local Translation = {}
Translation.__index = Translation

---@param node table
---@return boolean
local function may_be_empty(node)
  if node.group then
    return lists.contains(lists.map(M.branch_may_be_empty, node.group), true)
  elseif node.repeated then
    return node.min == 0 or may_be_empty(node.repeated)
  end
  return not (node.code or node.set or (node.sign and node.sign:find('[nkK]')))
end

---@param branch table[]
---@return boolean
function M.branch_may_be_empty(branch)
  return not lists.contains(lists.map(may_be_empty, branch), false)
end

--- Declines a combining mark, and a letter whose cases Vim and PCRE2 may pair differently.
---@param code integer
function Translation:check(code)
  local char = code > 0 and vim.fn.nr2char(code) or ''
  require_that(vim.fn.strchars('a' .. char, 1) == (code > 0 and 2 or 1))
  local plain = code < 0xB5 or (code >= 0xC0 and code < 0x130 and code ~= 0xDF)
    or (code >= 0x391 and code <= 0x3CE and code ~= 0x3A3 and code ~= 0x3C2 and code ~= 0x3C3)
    or (code >= 0x139 and code < 0x17F) or (code >= 0x400 and code < 0x530) or (code >= 0x1EA0 and code < 0x1EFA)
  require_that(not self.folds or plain or (code > 0x5CF and vim.fn.tolower(char) == vim.fn.toupper(char)))
end

---@param set string
---@param any_case boolean|nil
---@return string
function Translation:one_of(set, any_case)
  self.minds_marks, self.takes_marks = self.minds_marks or self.behind, true
  local class = self.folds and not any_case and '(?-i:[' .. set .. '])' or '[' .. set .. ']'
  return self.behind and class or class .. MARKS
end

--- The class of words of what a node matches, if there is just one.
---@param node table|nil
---@return integer|nil
local function class_of(node)
  return node and node.code and classes.of(node.code) or nil
end

---@param sign string
---@param before table|nil
---@param after table|nil
---@return string
function Translation:sign(sign, before, after)
  if sign == '^' or sign == '$' then
    return sign
  elseif sign == '<' or sign == '>' then
    local word = before
    if sign == '<' then
      word = after
    end
    return '(?-i:' .. classes.edge(sign == '<', class_of(word)) .. ')'
  end
  require_that(sign == 'k' or sign == 'K')
  local set = table.concat(lists.map(classes.spell, classes.list()))
  return (sign == 'K' and '(?![0-9])' or '') .. self:one_of(set)
end

---@param node table
---@return string
function Translation:look(node)
  local outer = self.behind
  self.behind = node.kind:sub(1, 1) == '<'
  self.minds_marks = true
  local inner = self:node(node.look)
  self.behind = outer
  require_that(not outer and not inner:find('%(%?<[=!]') and not inner:find('\\g{', 1, true))
  self.looks = true
  return '(?' .. node.kind .. inner .. ')'
end

---@param node table
---@param before table|nil
---@param after table|nil
---@return string
function Translation:node(node, before, after)
  if node.marks then -- the letter in just that case, with these among its marks
    self:check(node.code)
    require_that(not self.behind)
    self.takes_marks = true
    local marks = lists.map(function(mark) return ('(?=%s*\\x{%x})'):format(MARK, mark) end, node.marks)
    return ('(?-i:\\x{%x}%s)%s'):format(node.code, table.concat(marks), MARKS)
  elseif node.code then
    self:check(node.code)
    local spelt = ('\\x{%x}'):format(node.code)
    self.bare = self.bare .. spelt
    return spelt
  elseif node.set then
    for _, range in ipairs(node.codes or {}) do
      self:check(range[1])
      self:check(range[2])
      self.minds_marks = self.minds_marks or range[2] >= 0x300
      require_that(not self.folds or range[2] < 0x80 or range[2] - range[1] < 40)
    end
    return self:one_of((node.negated and '^\\n' or '') .. node.set, node.any_case)
  elseif node.group then
    local branches = lists.map(function(branch) return self:row(branch, 1, #branch) end, node.group)
    return (node.number and '(' or '(?:') .. table.concat(branches, '|') .. ')'
  elseif node.repeated then
    require_that(not may_be_empty(node.repeated))
    return ('(?:%s){%d,%s}%s'):format(self:node(node.repeated), node.min, node.max or '', node.lazy and '?' or '')
  elseif node.look then
    return self:look(node)
  elseif node.echo then
    self.minds_marks, self.echoes = true, true
    return ('(?(%d)\\g{%d})'):format(node.echo, node.echo)
  end
  return self:sign(node.sign, before, after)
end

---@param branch table[]
---@param first integer
---@param last integer
---@return string
function Translation:row(branch, first, last)
  local parts = {}
  for i = first, last do
    parts[#parts + 1] = self:node(branch[i], branch[i - 1], branch[i + 1])
  end
  return table.concat(parts)
end

--- A branch of the whole pattern, which alone may have \zs, \ze and \n.
---@param branch table[]
---@param alone boolean
---@return string
function Translation:top(branch, alone)
  local parts, taken, closing, kept = {}, {}, NO_MARK, false
  for i, node in ipairs(branch) do
    local looking = closing ~= NO_MARK
    if node.sign == 'zs' then
      require_that(not looking and not kept and self.goes_on_at_end)
      parts[i], taken, kept, self.minds_marks = '\\K', {}, true, true
    elseif node.sign == 'ze' then
      require_that(not looking)
      parts[i], closing, self.minds_marks = '(?=', ')', true
    elseif node.sign == 'n' then
      require_that(alone and (self.spans or not looking) and not kept and self.goes_on_at_end)
      require_that(i == #branch or not M.branch_may_be_empty(vim.list_slice(branch, i + 1)))
      parts[i], closing, self.spans = looking and '\\n' or '\\n(?=', NO_MARK .. ')', true
      taken[#taken + 1] = node
    else
      parts[i] = self:node(node, branch[i - 1], branch[i + 1])
      taken[#taken + 1] = not looking and node or nil
    end
  end
  local body = NO_MARK .. table.concat(parts) .. closing
  if not M.branch_may_be_empty(taken) then
    return body
  end
  -- Of those that can be empty, only the kinds that match once in a line are exact.
  require_that(alone and not kept and closing == NO_MARK and #branch > 0 and self.goes_on_at_end)
  require_that(branch[1].sign == '^' or branch[#branch].sign == '$')
  return body .. '.*\\n'
end

---@param branches table[][]
---@param folds boolean
---@param goes_on_at_end boolean 'cpoptions' has c
---@return string regex
---@return dynsa.Translation
function M.of(branches, folds, goes_on_at_end)
  local self = setmetatable({ bare = '', folds = folds, goes_on_at_end = goes_on_at_end }, Translation)
  local regex = table.concat(lists.map(function(branch)
    return self:top(branch, #branches == 1)
  end, branches), '|')
  require_that(not (self.echoes and self.looks))
  return goes_on_at_end and regex or '(?=' .. regex .. ').', self
end

return M
