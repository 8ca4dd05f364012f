-- The most frequent completions of a word over all open buffers.
local casing = require('dynsa.casing')
local library = require('dynsa.library')
local mirrors = require('dynsa.mirror')
local api = vim.api

local LONGEST_WORD = 127
local MOST = 50

-- A run of keyword characters in which the class does not change.
local M = { WORD = [[\<\k\%(\>\@!\k\)*]] }

--- The word that ends a piece of a line.
---@param before string
---@return string
function M.prefix(before)
  return vim.fn.matchstr((before:sub(-LONGEST_WORD - 4):gsub('%z', ' ')), M.WORD .. '$')
end

--- The mirrors of the current buffer and of the other listed files. A long one may not be whole yet.
---@return dynsa.Mirror[]
local function open_mirrors()
  local open = {}
  for _, buffer in ipairs(api.nvim_list_bufs()) do
    local listed = api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].buflisted and vim.bo[buffer].buftype == ''
    local mirror = (listed or buffer == api.nvim_get_current_buf()) and mirrors.of(buffer, true)
    if mirror then
      mirror:flush()
      mirror:follow_keywords()
      open[#open + 1] = mirror
    end
  end
  return open
end

---@param counts table<string, integer>
---@return dynsa.Completion[] words the most frequent first, and then by their bytes
local function ranked(counts)
  local words = {}
  for word, count in pairs(counts) do
    words[#words + 1] = { word = word, count = count }
  end
  table.sort(words, function(a, b)
    return a.count > b.count or (a.count == b.count and a.word < b.word)
  end)
  return words
end

--- Sums the counts of the words that are among the `depth` most frequent in any buffer.
---@param open dynsa.Mirror[]
---@param prefix string
---@param flags integer
---@param depth integer
---@return dynsa.Completion[] words
---@return integer bound no other word is more frequent than this
local function gather(open, prefix, flags, depth)
  local totals, cut_short, bound = {}, {}, 0
  for _, mirror in ipairs(open) do
    local list, seen = library.complete(mirror.text, prefix, flags, depth), {}
    for _, entry in ipairs(list) do
      totals[entry.word], seen[entry.word] = (totals[entry.word] or 0) + entry.count, true
    end
    if #list == depth then
      cut_short[mirror], bound = seen, bound + list[depth].count
    end
  end
  for word, count in pairs(totals) do
    for mirror, seen in pairs(cut_short) do
      if not seen[word] then
        count = count + library.count(mirror.text, library.query(word, library.WHOLE_WORD, mirror.words),
          mirror:length())
      end
    end
    totals[word] = count
  end
  return ranked(totals), bound
end

--- This is Fagin's threshold algorithm: each buffer's list is read only so far that no later word
--- can be among the best.
---@param prefix string
---@param any_case boolean
---@return dynsa.Completion[]
local function most_frequent(prefix, any_case)
  local open = open_mirrors()
  local depth = #open == 1 and MOST or 8 * MOST
  while true do
    local words, bound = gather(open, prefix, any_case and library.IGNORE_CASE + library.WHOLE_WORD or 0, depth)
    if #open == 1 or bound == 0 or words[MOST].count > bound then
      return { unpack(words, 1, math.min(#words, MOST)) }
    end
    depth = 8 * depth
  end
end

--- What CTRL-X CTRL-N would offer, under 'ignorecase', 'smartcase' and 'infercase'. That leaves out the
--- typed word itself, and words of one character unless more than a byte is typed.
---@param prefix string
---@return dynsa.Completion[] words the most frequent first, and then by their bytes
function M.complete(prefix)
  local infers = vim.o.ignorecase and vim.bo.infercase
  local minds_capital = vim.o.smartcase and not infers and vim.fn.tolower(prefix) ~= prefix
  local counts = {}
  for _, entry in ipairs(most_frequent(prefix, vim.o.ignorecase and not minds_capital)) do
    local word = infers and casing.infer(prefix, entry.word) or entry.word
    if word ~= prefix and (#prefix > 1 or vim.fn.strchars(word, 1) > 1) then
      counts[word] = (counts[word] or 0) + entry.count
    end
  end
  return ranked(counts)
end

--- The completions as items of the Language Server Protocol, which completion plugins take.
---@param before string the line up to the cursor
---@return table[]
function M.items(before)
  local prefix, items = M.prefix(before), {}
  for i, entry in ipairs(prefix ~= '' and M.complete(prefix) or {}) do
    items[i] = {
      label = entry.word,
      kind = 1, -- plain text
      sortText = ('%03d'):format(i),
      labelDetails = { description = tostring(entry.count) },
    }
  end
  return items
end

return M
