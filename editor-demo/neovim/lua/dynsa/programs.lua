-- What runs as a process of its own, so that the editor never waits: dynsa-grep and make.
local library = require('dynsa.library')
local api = vim.api

local M = {}

---@return string|nil
function M.grep_program()
  local beside = vim.fn.fnamemodify(vim.g.dynsa_library or library.checkout .. '/build/x', ':h') .. '/dynsa-grep'
  for _, program in ipairs({ beside, 'dynsa-grep' }) do
    if vim.fn.executable(program) == 1 then
      return program
    end
  end
end

--- Runs a command. `take` gets its output in parts, and `finish` its status and its errors.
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
  process = vim.loop.spawn(command[1], { args = vim.list_slice(command, 2), stdio = pipes }, function(code)
    status = code
    close(process)
  end)
  if not process then
    vim.tbl_map(vim.loop.close, pipes)
    finish(status, command[1] .. ' cannot be run')
    return function() end
  end
  pipes[1]:write(input, function() pipes[1]:close() end)
  pipes[2]:read_start(function(_, bytes)
    if not bytes then
      return close(pipes[2])
    end
    vim.schedule(function() take(bytes) end)
  end)
  pipes[3]:read_start(function(_, bytes)
    errors = (errors .. (bytes or '')):sub(-2000)
    return bytes == nil and close(pipes[3])
  end)
  return function()
    return process:is_closing() or process:kill('sigterm')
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

local NO_PROGRAM = 'dynsa: dynsa-grep is missing; :DynsaBuild makes it'
local stop_last = function() end

--- Searches the working folder into a new quickfix list.
---@param pattern string
---@param is_regex boolean
function M.grep(pattern, is_regex)
  local program, folder = M.grep_program(), vim.fn.getcwd()
  if not program then
    return tell(NO_PROGRAM, true)
  end
  local case = not vim.o.ignorecase and '-s' or vim.o.smartcase and '-S' or '-i'
  stop_last()
  vim.fn.setqflist({}, ' ', { title = 'dynsa-grep ' .. pattern })
  local list, rest, stopped = vim.fn.getqflist({ id = 0 }).id, '', false
  local stop = run({ program, '--vimgrep', '-0', '--unsaved', case, is_regex and '-e' or '-Fe', pattern },
    unsaved_buffers(), function(bytes)
      local items, at = {}, 1
      rest = rest .. bytes
      for name, line, column, text, ending in rest:gmatch('(%Z+)%z(%d+):(%d+):([^\n]*)\n()') do
        items[#items + 1] = { filename = folder .. '/' .. name, lnum = line, col = column, text = text:sub(1, 300) }
        at = ending
      end
      rest = rest:sub(at)
      vim.fn.setqflist({}, 'a', { id = list, items = items })
    end, function(status, errors)
      if not stopped and status ~= 0 then
        tell(errors ~= '' and errors or 'dynsa: no matches', true)
      end
      vim.cmd(stopped and '' or 'cwindow | doautocmd <nomodeline> QuickFixCmdPost grep')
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
  local program = M.grep_program()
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
