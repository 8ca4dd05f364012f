if vim.g.loaded_dynsa then
  return
end
vim.g.loaded_dynsa = true

local group = vim.api.nvim_create_augroup('dynsa', {})

-- Deleted text can be found only in a buffer that was mirrored before the deletion.
vim.api.nvim_create_autocmd({ 'BufEnter', 'BufReadPost' }, {
  group = group,
  callback = function(event)
    local wanted = vim.g.dynsa_attach ~= false and vim.g.dynsa_attach ~= 0
    if wanted and vim.bo[event.buf].buftype == '' then
      require('dynsa.mirror').of(event.buf)
    end
  end,
})

vim.api.nvim_create_autocmd('VimLeavePre', {
  group = group,
  callback = function()
    require('dynsa.mirror').free_all()
  end,
})

vim.api.nvim_create_user_command('DynsaFind', function(command)
  require('dynsa').quickfix(command.args)
end, { nargs = '?', desc = 'Put every match into the quickfix list' })

vim.api.nvim_create_user_command('DynsaHistory', function(command)
  require('dynsa').history(command.args)
end, { nargs = '?', desc = 'Find deleted text and put it back' })
