-- A session in Neovim with the set-up in editors/neovim. It prints "ok", or what went wrong.

local function await(what, condition)
  assert(vim.wait(60000, condition, 5), 'waited in vain for ' .. what .. ': ' .. vim.inspect(vim.diagnostic.get(0)))
end

local function diagnostic(code)
  local found
  await(code, function()
    for _, d in ipairs(vim.diagnostic.get(0)) do
      found = (d.code or d.user_data.lsp.code) == code and d or found
    end
    return found
  end)
  return found
end

local function under(d)
  return vim.fn.getline(d.lnum + 1):sub(d.col + 1, d.end_col)
end

local function text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true), '\n')
end

local function has(whole, piece)
  assert(whole:find(piece, 1, true), ('no %q in %q'):format(piece, whole))
end

local function session()
  assert(vim.bo.filetype == 'imp', vim.bo.filetype)
  local d = diagnostic('refuted')
  has(d.message, 'for n = 1')
  assert(under(d) == 'm = 𝑛!', under(d))

  vim.fn.search('m = \\zs𝑛!')
  vim.lsp.buf.definition()
  await('the jump', function() return vim.fn.line('.') == 1 end)
  has(vim.fn.getline('.'):sub(vim.fn.col('.')), '𝑛 }')

  vim.lsp.buf.hover()
  await('the hover', function() return vim.b.lsp_floating_preview end)
  has(text(vim.api.nvim_win_get_buf(vim.b.lsp_floating_preview)), 'n = 1')

  for _ = 1, 250 do
    vim.cmd('normal! gg0f*la≤🙂')
    vim.cmd('normal! gg0f≤x')
  end
  vim.cmd('%s/m + i/m*i/')
  diagnostic('verified')

  ;(vim.lsp.buf.format or vim.lsp.buf.formatting_sync)(vim.lsp.buf.format and { timeout_ms = 60000 } or {}, 60000)
  has(text(), '\n  m := m * i\nod\n')
  has(text(), ('🙂'):rep(250))
  assert(not text():find('\r'), text())

  vim.cmd('g/invariant/d')
  vim.api.nvim_win_set_cursor(0, { diagnostic('inferred').lnum + 1, 0 })
  vim.ui.select = function(items, _, choose) choose(items[1], 1) end
  vim.lsp.buf.code_action()
  await('the invariant', function() return text():find('\n  invariant [^\n]*m = i!') end)
  assert(not text():find('\r'), text())

  vim.cmd('%s/m := 1/m := ;/')
  assert(under(diagnostic('syntax')) == ';')
end

local ok, failure = pcall(session)
io.stdout:write(ok and 'ok' or failure)
vim.cmd('qall!')
