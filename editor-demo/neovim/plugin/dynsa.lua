if vim.g.loaded_dynsa then
  return
end
vim.g.loaded_dynsa = true

local group = vim.api.nvim_create_augroup('dynsa', {})

-- Deleted text can be found only in a buffer that was mirrored before the deletion.
vim.api.nvim_create_autocmd({ 'BufEnter', 'BufReadPost', 'BufNewFile' }, {
  group = group,
  callback = function(event)
    local wanted = vim.g.dynsa_attach ~= false and vim.g.dynsa_attach ~= 0
    if wanted and vim.bo[event.buf].buftype == '' then
      require('dynsa.mirror').of(event.buf, true)
    end
  end,
})

-- A private file is recognized while the buffer has its name, so that :saveas does not store it.
vim.api.nvim_create_autocmd({ 'BufReadPost', 'BufNewFile', 'BufFilePre' }, {
  group = group,
  callback = function(event)
    if not require('dynsa.library').load() then
      require('dynsa.storage').notice_name(event.buf)
    end
  end,
})

vim.api.nvim_create_autocmd('BufWritePre', {
  group = group,
  callback = function(event)
    require('dynsa.mirror').will_write(event.buf, vim.fn.fnamemodify(event.file, ':p'))
  end,
})

vim.api.nvim_create_autocmd('BufWritePost', {
  group = group,
  callback = function(event)
    require('dynsa.mirror').written(event.buf, vim.fn.fnamemodify(event.file, ':p'))
  end,
})

vim.api.nvim_create_autocmd('CmdlineLeave', {
  group = group,
  pattern = ':',
  callback = function()
    if vim.fn.getcmdline():find('^%s*[uerl]') then
      require('dynsa.mirror').expect_undo()
    end
  end,
})

vim.on_key(function(key)
  require('dynsa.statusline').notice_key()
  if key:find('^[uU\18+-]$') and vim.api.nvim_get_mode().mode == 'n' then
    require('dynsa.mirror').expect_undo()
  end
end, vim.api.nvim_create_namespace('dynsa'))

local function record()
  if vim.g.dynsa_record == true or vim.g.dynsa_record == 1 then
    require('dynsa.programs').record()
  end
end

vim.api.nvim_create_autocmd({ 'VimEnter', 'DirChanged', 'FocusGained' }, { group = group, callback = record })
if vim.v.vim_did_enter == 1 then
  record()
end

vim.api.nvim_create_autocmd('VimLeavePre', {
  group = group,
  callback = function()
    require('dynsa.mirror').free_all()
    require('dynsa.deleted').free()
    require('dynsa.storage').free()
  end,
})

vim.api.nvim_create_user_command('DynsaFind', function(command)
  require('dynsa').quickfix(command.args, true)
end, { nargs = '?', desc = 'Put every match into the quickfix list' })

vim.api.nvim_create_user_command('DynsaHistory', function(command)
  if command.args == '' and not command.bang then
    require('dynsa').browse()
  else
    require('dynsa').history(command.args)
  end
end, { nargs = '?', bang = true, desc = 'Find deleted text and put it back' })

vim.api.nvim_create_user_command('DynsaHistoryAll', function(command)
  require('dynsa').history_of_all(command.args)
end, { nargs = '?', desc = 'Find text that was deleted from any file, in any editor' })

vim.api.nvim_create_user_command('DynsaGrep', function(command)
  require('dynsa.programs').grep(command.args, command.bang)
end, { nargs = 1, bang = true, desc = 'Search the working folder, with unsaved buffers' })

vim.api.nvim_create_user_command('DynsaIndex', function()
  require('dynsa.programs').index()
end, { desc = 'Index the working folder for :DynsaGrep' })

vim.api.nvim_create_user_command('DynsaBuild', function()
  require('dynsa.programs').build()
end, { desc = 'Build the library and its programs' })
