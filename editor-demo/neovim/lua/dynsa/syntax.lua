-- Reading a Vim pattern into a tree. What cannot be translated exactly raises DECLINED.
--
-- A pattern is a list of branches, and a branch a list of nodes:
--   { code = n, marks }  { set = 'a-z', negated, any_case }  { group = branches, number }  { sign = '^' }
--   { echo = n }  { repeated = node, min, max, lazy }  { look = node, kind = '=' }
local lists = require('dynsa.lists')

local M = { DECLINED = {} }

local SPECIAL = '%&()*+.123456789<=>?@ACDFHIKLMOPSUVWXZ[_acdfhiklmnopsuvwxz{|~'
local UNESCAPED = { v = '%&()*+.<=>?@[{|~^$', m = '*.[~^$', M = '^$', V = '' }
local CONTROLS = { t = 9, r = 13, e = 27, b = 8 }
local CLASSES = {
  s = ' \\t', d = '0-9', w = '0-9A-Za-z_', a = 'A-Za-z', l = 'a-z', u = 'A-Z', x = '0-9A-Fa-f',
  o = '0-7', h = 'A-Za-z_',
}
local NAMED = {
  alpha = 'A-Za-z', digit = '0-9', alnum = '0-9A-Za-z', xdigit = '0-9A-Fa-f', blank = ' \\t',
  space = '\\x00 \\t\\x0B\\f\\r', punct = '!-/:-@\\[-`{-~', tab = '\\t',
}

---@param condition any
local function require_that(condition)
  if not condition then
    error(M.DECLINED, 0)
  end
end
M.require_that = require_that

---@class dynsa.Reader
---@field pattern string
---@field at integer
---@field level string v, m, M or V
---@field case string|nil c or C
---@field groups integer
local Reader = {}
Reader.__index = Reader

---@param form string a Lua pattern
---@return string|nil ... its captures
function Reader:take(form)
  local found = { self.pattern:find('^' .. form, self.at) }
  self.at = found[2] and found[2] + 1 or self.at
  return unpack(found --[=[@as string[]]=], 3)
end

---@return string
function Reader:character()
  return self:take('([^\128-\191][\128-\191]*)') or error(M.DECLINED, 0)
end

--- Takes the combining marks that come next.
---@return integer[]|nil
function Reader:marks()
  local marks
  while true do
    local char = self.pattern:match('^[\194-\244][\128-\191]*', self.at)
    if not char or vim.fn.strchars('a' .. char, 1) > 1 then
      return marks
    end
    marks, self.at = lists.extend(marks or {}, { vim.fn.char2nr(char) }), self.at + #char
  end
end

--- The next character, and whether it has its special meaning. Switches are taken on the way.
---@return string|nil
---@return boolean|nil
function Reader:token()
  local switch = self:take('\\([vmMVcC])')
  if switch then
    self.level = switch:find('[vmMV]') and switch or self.level
    self.case = self.case ~= 'c' and switch:find('[cC]') and switch or self.case
    return self:token()
  elseif self.at > #self.pattern then
    return nil
  end
  local escaped = self.at < #self.pattern and self:take('(\\)') ~= nil
  local char = self:character()
  local bare = UNESCAPED[self.level]:find(char, 1, true) ~= nil
  if not escaped then
    return char, bare
  elseif CONTROLS[char] then
    return string.char(CONTROLS[char]), false
  end
  return char, not bare and (SPECIAL:find(char, 1, true) ~= nil or (self.level == 'V' and char:find('[$^]') ~= nil))
end

--- The special character that comes next, if one does; or '' at the end.
---@return string|nil
function Reader:peek()
  local ahead = setmetatable({}, { __index = self }) -- takes the changes that reading makes
  local char, special = ahead:token()
  return not char and '' or special and char or nil
end

---@return integer
function Reader:member()
  local escape = self:take('\\([\\%]^%-treb])')
  require_that(escape or not self.pattern:find('^\\[ndoxuU]', self.at))
  return escape and (CONTROLS[escape] or escape:byte()) or vim.fn.char2nr(self:character())
end

--- Reads a collection such as [a-z], after its opening bracket.
---@return table
function Reader:collection()
  local node, first = { set = '', negated = self:take('(^)') ~= nil, any_case = true, codes = {} }, true
  while first or not self:take('(%])') do
    local name = self:take('%[:(%a+):%]')
    require_that(self.at <= #self.pattern and not self.pattern:find('^%[[=.]', self.at))
    if name then
      node.set = node.set .. (NAMED[name] or require_that(false))
      require_that(not self.pattern:find('^%-[^%]]', self.at))
    else
      local low = self:member()
      local high = self.pattern:find('^%-[^%]]', self.at) and self:take('(%-)') and self:member() or low
      require_that(low <= high and (low > 10 or high < 10))
      node.set = node.set .. ('\\x{%x}-\\x{%x}'):format(low, high)
      table.insert(node.codes, { low, high })
    end
    first = false
  end
  return node
end

---@param number integer|nil
---@return table
function Reader:group(number)
  local node = { group = self:branches(), number = number }
  require_that(self:token() == ')')
  return node
end

---@return table
function Reader:after_percent()
  if self:take('(%()') then
    return self:group(nil)
  end
  local digits = self:take('x(%x%x?)') or self:take('u(%x%x?%x?%x?)')
  local code = digits and tonumber(digits, 16) or tonumber(self:take('d(%d%d?%d?%d?%d?)%f[%D]') or '')
  require_that(code and code ~= 10)
  return { code = code }
end

---@param branch table[] so far
---@return table
function Reader:atom(branch)
  local char, special = self:token()
  assert(char, 'an atom follows')
  local last = branch[#branch]
  local forced = self.level == 'v' or self.level == 'V'
  if special and char == '^' then
    special = forced or not last or last.sign == 'n'
  elseif special and char == '$' then
    special = forced or lists.contains({ '', '|', ')', 'n', '&' }, self:peek())
  elseif special and char == '*' then
    require_that(self.level == 'm' and (not last or last.sign == '^'))
    special = false
  end
  if not special then
    return { code = vim.fn.char2nr(char), marks = self:marks() }
  elseif char:find('[$^<>nkK]') then
    return { sign = char }
  elseif CLASSES[char:lower()] then
    return { set = CLASSES[char:lower()], negated = char ~= char:lower() }
  elseif char == '.' then
    return { set = '', negated = true }
  elseif char == '[' then
    return self:collection()
  elseif char == '(' then
    self.groups = self.groups + 1
    return self:group(self.groups)
  elseif char == '%' then
    return self:after_percent()
  elseif char == 'z' then
    return { sign = 'z' .. (self:take('([se])') or require_that(false)) }
  end
  require_that(char:find('%d'))
  return { echo = tonumber(char) }
end

---@param node table
---@return table
function Reader:multi(node)
  local char = self:peek()
  if not char or not char:find('[*+=?{@]') or (node.sign == '^' and char == '*') then
    return node
  end
  self:token()
  require_that(not node.sign or node.sign:find('[kK]'))
  if char == '@' then
    return { look = node, kind = self:take('(<?[=!])') or require_that(false) }
  elseif char ~= '{' then
    return { repeated = node, min = char == '+' and 1 or 0, max = char:find('[=?]') and 1 or nil }
  end
  local lazy, low, comma, high = self:take('(%-?)(%d*)(,?)(%d*)\\?}')
  require_that(lazy)
  local min, max = tonumber(low) or 0, tonumber(comma == '' and low or high)
  require_that(not max or (min <= max and max > 0))
  return { repeated = node, min = min, max = max, lazy = lazy ~= '' }
end

---@return table[][]
function Reader:branches()
  local branches = { {} }
  for char in function() return self:peek() or 'other' end do
    if char == '' or char == ')' then
      break
    elseif char == '|' then
      self:token()
      branches[#branches + 1] = {}
    else
      table.insert(branches[#branches], self:multi(self:atom(branches[#branches])))
    end
  end
  return branches
end

---@param pattern string
---@param magic boolean
---@return table[][] branches
---@return string|nil case c or C, if the pattern says
function M.read(pattern, magic)
  local reader = setmetatable({ pattern = pattern, at = 1, level = magic and 'm' or 'M', groups = 0 }, Reader)
  require_that(not pattern:find('[%z\n]') and vim.fn.list2str(vim.fn.str2list(pattern, true), true) == pattern)
  local branches = reader:branches()
  require_that(not reader:token() and reader.groups <= 9)
  return branches, reader.case
end

return M
