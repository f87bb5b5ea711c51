-- The files that the program is run on: temporary copies of buffers, saved files and Git revisions.

local M = {}

--- A file argument. The program gets a temporary copy, so that its messages show this name.
---@class llgram.Operand
---@field name string
---@field text string
---@field origin string the path of the file that the text is a version of; empty if there is none

---@param path string
---@return string
local function read(path)
  local file = assert(io.open(path, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

---@param path string
---@param text string
local function write(path, text)
  vim.fn.mkdir(vim.fs.dirname(path), "p")
  local file = assert(io.open(path, "wb"))
  file:write(text)
  file:close()
end

---@param operands llgram.Operand[]
---@param folder string
function M.write_copies(operands, folder)
  -- An ANTLR grammar may name its lexer and its imports, which are files beside it.
  for _, operand in ipairs(operands) do
    if vim.endswith(operand.origin, ".g4") then
      local source, target = vim.fs.dirname(operand.origin), vim.fs.dirname(vim.fs.joinpath(folder, operand.name))
      for sibling in vim.fs.dir(source) do
        if vim.endswith(sibling, ".g4") and vim.fn.filereadable(vim.fs.joinpath(source, sibling)) == 1 then
          write(vim.fs.joinpath(target, sibling), read(vim.fs.joinpath(source, sibling)))
        end
      end
    end
  end
  for _, operand in ipairs(operands) do
    write(vim.fs.joinpath(folder, operand.name), operand.text)
  end
end

--- The buffer as it is now, saved or not.
---@param buffer integer
---@return llgram.Operand
function M.of_buffer(buffer)
  local path = vim.api.nvim_buf_get_name(buffer)
  local name = vim.fs.basename(path)
  local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n") .. "\n"
  return { name = name ~= "" and name or "unnamed", text = text, origin = path }
end

--- A file on disk, if it can be read.
---@param path string
---@return llgram.Operand?
function M.of_file(path)
  path = vim.fn.fnamemodify(path, ":p")
  return vim.fn.filereadable(path) == 1 and { name = vim.fs.basename(path), text = read(path), origin = path } or nil
end

return M
