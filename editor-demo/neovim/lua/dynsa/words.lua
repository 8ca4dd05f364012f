-- The most frequent completions of a word over all open buffers.
local library = require('dynsa.library')
local mirrors = require('dynsa.mirror')
local api = vim.api

local LONGEST_WORD = 127
local MOST = 50

-- 'iskeyword' may have punctuation, which the library's words never have.
local M = { WORD = [[\%(\w\|[^\x01-\x7f]\@=\k\)\+]] }

--- The word that ends a piece of a line.
---@param before string
---@return string
function M.prefix(before)
  return vim.fn.matchstr((before:sub(-LONGEST_WORD - 4):gsub('%z', ' ')), M.WORD .. '$')
end

--- The current buffer's, and those of the other listed files. A long one may not be whole yet.
---@return dynsa.Mirror[]
local function open_mirrors()
  local open = {}
  for _, buffer in ipairs(api.nvim_list_bufs()) do
    local listed = api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].buflisted and vim.bo[buffer].buftype == ''
    local mirror = (listed or buffer == api.nvim_get_current_buf()) and mirrors.of(buffer, true)
    if mirror then
      mirror:flush()
      open[#open + 1] = mirror
    end
  end
  return open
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
  local words = {}
  for word, count in pairs(totals) do
    for mirror, seen in pairs(cut_short) do
      if not seen[word] then
        count = count + library.count(mirror.text, library.query(word, library.WHOLE_WORD), mirror:length())
      end
    end
    words[#words + 1] = { word = word, count = count }
  end
  table.sort(words, function(a, b)
    return a.count > b.count or (a.count == b.count and a.word < b.word)
  end)
  return words, bound
end

--- This is Fagin's threshold algorithm: each buffer's list is read only so far that no later word
--- can be among the best. 'ignorecase' and 'smartcase' apply.
---@param prefix string
---@return dynsa.Completion[] words the most frequent first, and then by their bytes
function M.complete(prefix)
  local any_case = vim.o.ignorecase and not (vim.o.smartcase and vim.fn.tolower(prefix) ~= prefix)
  local open = open_mirrors()
  local depth = #open == 1 and MOST or 8 * MOST
  while true do
    local words, bound = gather(open, prefix, any_case and library.IGNORE_CASE or 0, depth)
    if #open == 1 or bound == 0 or words[MOST].count > bound then
      return { unpack(words, 1, math.min(#words, MOST)) }
    end
    depth = 8 * depth
  end
end

--- The same as items of the Language Server Protocol, which completion plugins take.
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
