if exists('b:current_syntax')
  finish
endif

" `//` divides after an operand on the same line, and starts a comment anywhere else.
syntax match rppDivision "//" contained
syntax match rppComment "#.*\|//.*" contains=@Spell
syntax region rppComment start="/\*" end="\*/" contains=@Spell
syntax match rppInnerComment "/\*\%(\%(\*/\)\@!.\)*\*/" contained nextgroup=@rppAfterOperand skipwhite
syntax cluster rppAfterOperand contains=rppDivision,rppInnerComment

syntax match rppName "\<\K\k*" nextgroup=@rppAfterOperand skipwhite
syntax match rppCall "\<\K\k*\ze\s*("
syntax match rppNumber "\%(\d\+\%(\.\.\@!\d*\)\=\|\.\@1<!\.\d\+\)\%([eE][+-]\=\d\+\)\=" nextgroup=@rppAfterOperand skipwhite
syntax match rppString '"[^"]*"'
syntax region rppGroup matchgroup=rppBracket start="[([]" end="[)\]]\|\ze[{}]" contains=TOP nextgroup=@rppAfterOperand skipwhite

syntax keyword rppBoolean true false nextgroup=@rppAfterOperand skipwhite
syntax keyword rppBuiltin flip uniform
syntax keyword rppKeyword assert break const continue else if import label observe prob query return reward while _

" Declared names and the headings of procedures and of `for` loops are not operands.
syntax keyword rppKeyword for nextgroup=rppHeading skipwhite
syntax keyword rppType bool int ratio void nextgroup=rppRange,rppDeclared skipwhite
syntax region rppRange matchgroup=rppBracket start="\[" end="\]\|\ze[{}]" contained contains=TOP nextgroup=rppDeclared skipwhite
syntax match rppDeclared "\K\k*" contained contains=rppCall nextgroup=rppHeading skipwhite
syntax region rppHeading matchgroup=rppBracket start="[([]" end="[)\]]\|\ze[{}]" contained contains=TOP nextgroup=rppHeading

" These words are special only here, and are ordinary names anywhere else.
syntax match rppBuiltin "\<\%(min\|max\|abs\|floor\|ceil\|round\|pow\)\ze\s*("
syntax match rppType "\%(\%(^\|[;{}(,]\|\<const\)\s*\)\@80<=\<\K\k*\ze\s\+\K" nextgroup=rppDeclared skipwhite
syntax region rppEnum matchgroup=rppKeyword start="\<enum\ze\s\+\K\k*\s*\%([{#/]\|$\)" matchgroup=NONE end="}" contains=rppComment

syntax sync fromstart

highlight default link rppBoolean Boolean
highlight default link rppBuiltin Special
highlight default link rppCall Function
highlight default link rppComment Comment
highlight default link rppInnerComment Comment
highlight default link rppKeyword Statement
highlight default link rppNumber Number
highlight default link rppString String
highlight default link rppType Type

let b:current_syntax = 'rpp'
