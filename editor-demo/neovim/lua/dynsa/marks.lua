-- What the running Neovim takes for one character, and where PCRE2 may see that otherwise.
--
-- Up to 0.9 a character has all the marks after it. In 0.10 a spacing mark stands alone. From 0.11 a
-- character is a grapheme cluster, but a literal may match its start alone, if a spacing mark follows.
local M = {}

---@param codes integer[]
---@return boolean
local function is_one_character(codes)
  return vim.fn.strchars(vim.fn.list2str(codes, true), 1) == 1
end

local HAS_CLUSTERS = is_one_character({ 0x1F1E9, 0x1F1EA })

--- The marks that join the character before them, as the inside of a class.
M.SET = is_one_character({ 0x915, 0x93F }) and '\\p{M}' or '\\p{Mn}\\p{Me}'

-- Each place starts beyond ASCII, so that a scan for them is fast.
local WIDE = '[\\x{300}-\\x{10ffff}]'
local MARK = WIDE .. '(?<=[' .. M.SET .. '])'
local STRAY_MARK = MARK .. '(?:(?<![\\p{L}\\p{M}].)|(?<=[\\x{1d00}-\\x{1dbf}\\x{2000}-\\x{10ffff}].))'
local LAM_ALEF = '\\x{644}[\\x{622}\\x{623}\\x{625}\\x{627}]'

-- What else joins a cluster: prefixes, viramas, jamo, the parts of emoji, and what is newer than PCRE2.
local JOINER = WIDE .. '(?<=[\\p{Cf}\\p{Cn}\\x{94d}\\x{9cd}\\x{acd}\\x{b4d}\\x{c4d}\\x{d4d}\\x{d4e}\\x{e33}\\x{eb3}'
  .. '\\x{1039}\\x{1100}-\\x{11ff}\\x{17d2}\\x{1a60}\\x{1b44}\\x{1bab}\\x{a960}-\\x{a97f}\\x{d7b0}-\\x{d7ff}'
  .. '\\x{ff9e}\\x{ff9f}\\x{10a3f}\\x{11000}-\\x{11fff}\\x{16d63}-\\x{16d6a}'
  .. '\\x{1f1e6}-\\x{1f1ff}\\x{1f3fb}-\\x{1f3ff}])'

-- Characters whose case Vim's engines treat in more than one way.
local AMBIGUOUS_CASE = '[\\xb5\\x{130}\\x{131}\\x{17f}\\x{1c4}-\\x{1cc}\\x{1f1}-\\x{1f3}'
  .. '\\x{3d0}-\\x{3f5}'
  .. '\\x{1c80}-\\x{1c88}\\x{1e9b}\\x{1e9e}\\x{1fbe}\\x{2126}\\x{212a}\\x{212b}]'

--- A regular expression for the places in whose lines a translation may differ from Vim.
---@param facts dynsa.Translation
---@return string
function M.ambiguous_characters(facts)
  local ambiguous = { STRAY_MARK, LAM_ALEF, facts.folds and AMBIGUOUS_CASE or nil }
  local bare = facts.bare ~= '' and ('(?%s:[%s])'):format(facts.folds and 'i' or '', facts.bare)
  if facts.minds_marks then
    ambiguous[#ambiguous + 1] = MARK
  elseif bare and facts.takes_marks then
    -- Once Vim has matched a bare letter, all its threads stop before that letter's marks.
    ambiguous[#ambiguous + 1] = ('%s(?<=%s.)'):format(MARK, bare)
  elseif bare and HAS_CLUSTERS then
    ambiguous[#ambiguous + 1] = ('%s(?<=%s\\p{Mc})'):format(WIDE, bare)
  end
  if HAS_CLUSTERS and (facts.minds_marks or facts.takes_marks) then
    ambiguous[#ambiguous + 1] = JOINER
  elseif HAS_CLUSTERS and bare then
    ambiguous[#ambiguous + 1] = ('%s(?:(?<=%s|%s.)|(?=\\p{M}*%s))'):format(JOINER, bare, bare, bare)
  end
  return table.concat(ambiguous, '|')
end

return M
