" :make runs rpp on the current file and lists its diagnostics.

if exists('current_compiler')
  finish
endif
let current_compiler = 'rpp'

let s:cpoptions = &cpoptions
set cpoptions&vim

let s:makeprg = join([
      \ shellescape(get(g:, 'rpp_path', 'rpp'), 1), get(g:, 'rpp_make', 'check'), '%:S'])

" A related place is a note. Any other indented line, and any line with a gutter, quotes the source,
" which may itself look like a diagnostic.
let s:formats = ['%*[ ]= %tote: %f:%l:%c: %m', '%-G %.%#', '%-G%*[^:]|%.%#', '%-G%*[^:]│%.%#']
" Faults in options and in rpp's own arguments have no file to jump to.
for s:place in ['rpp', '<%*[^>]>:%*\d:%*\d', '%f:%l:%c', '%f']
  for s:severity in ['%trror', '%tarning', '%tote']
    " The bracket is only looked at, so that [code] stays in the message.
    call add(s:formats, s:place . ': ' . s:severity . '[%\@=%m')
  endfor
endfor
call add(s:formats, '%-G%.%#')

execute 'CompilerSet makeprg=' . escape(s:makeprg, ' \|"')
execute 'CompilerSet errorformat=' . escape(join(s:formats, ','), ' \|"')

let &cpoptions = s:cpoptions
