-- What runs as a process of its own, so that the editor never waits: dynsa-grep, dynsa and make.
local library = require('dynsa.library')
local lists = require('dynsa.lists')
local quickfix = require('dynsa.quickfix')
local api = vim.api

local M = {}

--- The program that lies beside the library, or else the one on the PATH.
---@param name string
---@return string|nil
function M.program(name)
  local beside = vim.fn.fnamemodify(vim.g.dynsa_library or library.checkout .. '/build/x', ':h') .. '/' .. name
  for _, program in ipairs({ beside, name }) do
    if vim.fn.executable(program) == 1 then
      return program
    end
  end
end

--- Runs a command. `take` gets its output in parts, and may not call Neovim's API.
--- `finish` gets its status and its errors.
---@param command string[]
---@param input string
---@param take fun(bytes: string)
---@param finish fun(status: integer, errors: string)
---@return fun() stop
local function run(command, input, take, finish)
  local pipes = { vim.loop.new_pipe(), vim.loop.new_pipe(), vim.loop.new_pipe() }
  local errors, open, status, process = '', 3, 127, nil
  local function close(handle)
    handle:close()
    open = open - 1
    if open == 0 then
      vim.schedule(function() finish(status, errors) end)
    end
  end
  process = vim.loop.spawn(command[1], { args = vim.list_slice(command, 2), stdio = pipes }, function(code, signal)
    status = code
    if signal ~= 0 then
      status, errors = 128 + signal, ('%s%s was ended by signal %d'):format(errors, command[1], signal)
    end
    close(process)
  end)
  if not process then
    lists.map(vim.loop.close, pipes)
    finish(status, command[1] .. ' cannot be run')
    return function() end
  end
  pipes[1]:write(input, function() pipes[1]:close() end)
  pipes[2]:read_start(function(_, bytes)
    if not bytes then
      return close(pipes[2])
    end
    take(bytes)
  end)
  pipes[3]:read_start(function(_, bytes)
    errors = (errors .. (bytes or '')):sub(-2000)
    return bytes == nil and close(pipes[3])
  end)
  return function()
    if not process:is_closing() then
      process:kill('sigterm')
    end
  end
end

--- The modified buffers, as dynsa-grep --unsaved reads them.
---@return string
local function unsaved_buffers()
  local parts = {}
  for _, buffer in ipairs(api.nvim_list_bufs()) do
    local name = api.nvim_buf_get_name(buffer)
    if api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].modified and vim.bo[buffer].buftype == '' and name ~= '' then
      local text = table.concat(api.nvim_buf_get_lines(buffer, 0, -1, false), '\n'):gsub('%z', ' ')
      parts[#parts + 1] = vim.fn.resolve(name) .. '\0' .. text .. '\n\0'
    end
  end
  return table.concat(parts)
end

---@param message string
---@param failed boolean
local function tell(message, failed)
  vim.notify(vim.trim(message), failed and vim.log.levels.WARN or vim.log.levels.INFO)
end

--- The output of dynsa-grep --vimgrep -0, on its way into a list.
---@class dynsa.Hits
---@field folder string
---@field parts table<integer, string> those from `first` to `last` wait
---@field first integer
---@field last integer
---@field bytes string that are being read
---@field at integer
---@field ended boolean no more parts will come
local Hits = {}
Hits.__index = Hits

---@param folder string
---@return dynsa.Hits
function Hits.new(folder)
  return setmetatable({ folder = folder, parts = {}, first = 1, last = 0, bytes = '', at = 1 }, Hits)
end

---@param bytes string
function Hits:add(bytes)
  self.last = self.last + 1
  self.parts[self.last] = bytes
end

---@return table[]|nil items as a dynsa.Source gives them
function Hits:take()
  local items = {}
  while #items < quickfix.BATCH do
    local name, line, column, text, ending = self.bytes:match('^(%Z+)%z(%d+):(%d+):([^\n]*)\n()', self.at)
    if name then
      items[#items + 1] = { filename = self.folder .. '/' .. name, lnum = line, col = column, text = text:sub(1, 300) }
      self.at = ending
    elseif self.first <= self.last then
      self.bytes, self.at = self.bytes:sub(self.at) .. self.parts[self.first], 1
      self.parts[self.first], self.first = nil, self.first + 1
    else
      return (#items > 0 or not self.ended) and items or nil
    end
  end
  return items
end

local NO_PROGRAM = 'dynsa: dynsa-grep is missing; :DynsaBuild makes it'
local stop_last = function() end
local watchers = {} ---@type table<string, integer> the job for each command

--- Starts a watcher, which ends with Neovim: it has a terminal of its own, whose closing hangs it up even
--- if Neovim is killed. If its folder has one already, the new one ends at once, and a later call tries again.
---@param command string[]
local function start_watcher(command)
  local key = table.concat(command, ' ')
  if not watchers[key] then
    watchers[key] = vim.fn.jobstart(command, { pty = true, on_exit = function() watchers[key] = nil end })
  end
end

--- Starts "dynsa watch" for the git repository that the working folder is in. Outside a repository it does nothing,
--- since the folder could be all of the user's home.
function M.record()
  local folder, program = vim.fn.getcwd(), M.program('dynsa')
  while not vim.loop.fs_stat(folder .. '/.git') do
    if vim.fn.fnamemodify(folder, ':h') == folder then
      return
    end
    folder = vim.fn.fnamemodify(folder, ':h')
  end
  if not program then
    return tell('dynsa: the dynsa command is missing; :DynsaBuild makes it', true)
  end
  start_watcher({ program, 'watch', '--', folder })
end

--- Searches the working folder into a new quickfix list.
---@param pattern string
---@param is_regex boolean
function M.grep(pattern, is_regex)
  local program, folder = M.program('dynsa-grep'), vim.fn.getcwd()
  if not program then
    return tell(NO_PROGRAM, true)
  end
  local case = not vim.o.ignorecase and '-s' or vim.o.smartcase and '-S' or '-i'
  stop_last()
  if vim.g.dynsa_watch == true or vim.g.dynsa_watch == 1 then
    start_watcher({ program, '--watch', '--', folder })
  end
  local hits, stopped = Hits.new(folder), false
  local filling = quickfix.begin('dynsa-grep ' .. pattern, function() return hits:take() end, function()
    stop_last()
    vim.cmd('doautocmd <nomodeline> QuickFixCmdPost grep')
  end)
  local stop = run({ program, '--vimgrep', '-0', '--unsaved', case, is_regex and '-e' or '-Fe', pattern },
    unsaved_buffers(), function(bytes)
      hits:add(bytes)
      filling:wake()
    end, function(status, errors)
      if not stopped and status ~= 0 then
        tell(errors ~= '' and errors or 'dynsa: no matches', true)
        vim.cmd(filling.opened and '' or 'cwindow')
      end
      hits.ended = true
      filling:wake()
    end)
  stop_last = function()
    stopped = true
    stop()
  end
end

---@param command string[]
---@param done string
local function run_and_tell(command, done)
  run(command, '', function() end, function(status, errors)
    tell(status == 0 and done or errors, status ~= 0)
  end)
end

function M.index()
  local program = M.program('dynsa-grep')
  if not program then
    return tell(NO_PROGRAM, true)
  end
  run_and_tell({ program, '--index' }, 'dynsa: the folder is indexed')
end

function M.build()
  tell('dynsa: building', false)
  run_and_tell({ 'make', '-s', '-j' .. #vim.loop.cpu_info(), '-C', library.checkout, 'plugin' }, 'dynsa: built')
end

return M
