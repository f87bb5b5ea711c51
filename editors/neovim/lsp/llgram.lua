-- The defaults that `vim.lsp.config("llgram", …)` extends.

local client = require("llgram.client")

---@type vim.lsp.Config
return {
  cmd = { require("llgram.program").default(), "lsp" },
  filetypes = { "llgram" },
  root_markers = { ".git" },
  root_dir = client.attach_when_named,
  capabilities = { experimental = { llgramStatus = true, llgramOutcome = true } },
  handlers = { ["llgram/status"] = client.on_status, ["llgram/outcome"] = client.on_outcome },
  commands = { ["llgram.showReferences"] = client.show_references },
}
