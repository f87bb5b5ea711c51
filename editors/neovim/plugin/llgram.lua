-- Start-up: the filetype, the language server and `:Llgram`. The modules load when they are first needed.

if vim.g.loaded_llgram then
  return
end
vim.g.loaded_llgram = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("llgram needs Neovim 0.11 or later", vim.log.levels.WARN)
  return
end

vim.filetype.add({
  extension = {
    ll = function(_, buffer)
      return require("llgram.filetype").detect(buffer)
    end,
  },
})

vim.lsp.enable("llgram")

local group = vim.api.nvim_create_augroup("llgram", {})

-- A fallback filetype gives way to any other, whether that is set before or after it.
vim.api.nvim_create_autocmd({ "BufNewFile", "BufRead" }, {
  group = group,
  pattern = { "*.ebnf", "*.bnf" },
  nested = true,
  command = "setfiletype FALLBACK llgram",
})

vim.api.nvim_create_autocmd("LspAttach", {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "llgram" then
      require("llgram.client").on_attach(event.buf)
    end
  end,
})

vim.api.nvim_create_user_command("Llgram", function(command)
  require("llgram.commands").run(command)
end, {
  nargs = "+",
  bang = true,
  desc = "Show, run or repair the grammar in this buffer",
  complete = function(prefix, line, cursor)
    return require("llgram.commands").complete(prefix, line:sub(1, cursor))
  end,
})

-- A plugin manager may load this after Neovim has chosen the filetype of an open grammar.
for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
  if vim.bo[buffer].filetype == "lifelines" then
    vim.bo[buffer].filetype = require("llgram.filetype").detect(buffer)
  elseif vim.bo[buffer].filetype == "" and vim.api.nvim_buf_is_loaded(buffer) then
    if vim.api.nvim_buf_get_name(buffer):find("%.e?bnf$") then
      vim.bo[buffer].filetype = "llgram"
    end
  end
end
