autocmd BufNewFile,BufRead *.rpp setlocal filetype=rpp
