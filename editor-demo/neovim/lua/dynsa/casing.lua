-- 'infercase': a completion takes its case from what was typed.
local M = {}

---@param character string
---@return boolean
local function is_small(character)
  return vim.fn.toupper(character) ~= character or character == 'ß'
end

---@param character string
---@return boolean
local function is_capital(character)
  return vim.fn.tolower(character) ~= character
end

--- The rest of a word goes into small letters if one was typed where it has a capital. It goes into
--- capitals if only those were typed, and a later one stands where it has a small letter.
---@param typed string[] characters
---@param word string[]
---@return fun(text: string): string
local function case_of_rest(typed, word)
  local has_small, wants_capitals = false, false
  for i, character in ipairs(typed) do
    if is_small(character) and is_capital(word[i] or '') then
      return vim.fn.tolower
    end
    has_small = has_small or is_small(character)
    wants_capitals = wants_capitals
      or (i > 1 and is_capital(typed[i - 1]) and is_capital(character) and is_small(word[i] or ''))
  end
  return wants_capitals and not has_small and vim.fn.toupper or tostring
end

---@param prefix string
---@param word string that starts with the prefix, in any case
---@return string
function M.infer(prefix, word)
  local typed, own = vim.fn.split(prefix, [[\zs]]), vim.fn.split(word, [[\zs]])
  local rest = word:sub(#vim.fn.strcharpart(word, 0, vim.fn.strchars(prefix)) + 1)
  return prefix .. case_of_rest(typed, own)(rest)
end

return M
