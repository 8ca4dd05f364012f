---@meta
-- For the type checker alone: the objects of LuaJIT and Neovim that the plugin holds.

--- The fields of a C struct are those that library.lua declares.
---@class ffi.cdata*
---@field [string] any

--- What vim.loop.new_timer gives.
---@class dynsa.Timer
---@field start fun(self: dynsa.Timer, milliseconds: integer, interval: integer, callback: function)
---@field stop fun(self: dynsa.Timer)
---@field close fun(self: dynsa.Timer)
---@field is_active fun(self: dynsa.Timer): boolean

--- What vim.regex gives.
---@class dynsa.VimRegex
---@field match_line fun(self: dynsa.VimRegex, buffer: integer, line: integer): integer|nil
