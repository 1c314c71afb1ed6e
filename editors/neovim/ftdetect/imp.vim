" Not :setfiletype, which would leave *.imp to the B method.
autocmd BufRead,BufNewFile *.imp setlocal filetype=imp
