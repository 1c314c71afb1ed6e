-- Attaches `hoare lsp` to a buffer, in Neovim 0.7 and later. One server has all buffers.
--
--   vim.g.hoare_command = { '/opt/bin/hoare', 'lsp' }
--   vim.g.hoare_settings = { total = true, timeout = '10s' }

vim.bo.commentstring = '// %s'
vim.bo.expandtab = true
vim.bo.shiftwidth = 2

local config = {
  name = 'hoare',
  cmd = vim.g.hoare_command or { 'hoare', 'lsp' },
  init_options = vim.g.hoare_settings,
}

-- In UTF-16, Neovim 0.10 misplaces the cursor near the end of a line with symbols such as ≤.
if vim.fn.has('nvim-0.10') == 1 and vim.fn.has('nvim-0.11') == 0 then
  config.capabilities = vim.lsp.protocol.make_client_capabilities()
  config.capabilities.general.positionEncodings = { 'utf-8' }
end

if vim.bo.buftype ~= '' then
  return -- a preview, not a file
elseif vim.fn.executable(config.cmd[1]) == 0 then
  vim.notify_once(config.cmd[1] .. ' was not found; put it on the PATH, or set g:hoare_command', vim.log.levels.WARN)
elseif vim.lsp.start then
  vim.lsp.start(config, {
    reuse_client = function(client)
      return client.name == config.name
    end,
  })
else -- before 0.8
  vim.g.hoare_client = vim.g.hoare_client or vim.lsp.start_client(config)
  vim.lsp.buf_attach_client(0, vim.g.hoare_client)
end
