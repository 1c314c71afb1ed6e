" From Neovim 0.9 on, the server's semantic tokens refine this.
if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'imp'

syntax iskeyword @,48-57,_,',192-255
syntax keyword impStatement skip var havoc if then elif else fi while do od function procedure lemma returns
syntax keyword impAnnotation invariant decreases requires ensures assert assume forall exists old
syntax keyword impOperator and or not div mod
syntax keyword impType int bool array map
syntax keyword impTruth true false True False
syntax match impNumber '\<\d\+'
syntax match impAnnotation '[∀∃]\|/[/*]@'
syntax match impComment '\%(#\|//@\@!\).*' contains=@Spell
syntax region impComment start='/\*@\@!' end='\*/' contains=@Spell
syntax region impNested start='(\*)\@!' end='\*)' contains=impNested,@Spell
syntax sync fromstart

highlight default link impStatement Statement
highlight default link impAnnotation PreProc
highlight default link impOperator Operator
highlight default link impType Type
highlight default link impTruth Boolean
highlight default link impNumber Number
highlight default link impComment Comment
highlight default link impNested Comment
