" Colours that need no server. Which names are rules, and which punctuation is
" an operator, depends on the whole file: the server's semantic tokens add that.

if exists('b:current_syntax')
  finish
endif

" A name takes its primes, so that the one in E' opens no quote.
let s:name = '\%(\%(\k\&[^→⇒]\)\+\%(-\k\+\)*[''′’]*\|<\k[^<>|]*>\)'
let s:number = '\%(\%(\d\+[.)]\|(\d\+)\|\[\d\+\]\)\s*\)\='
let s:arrow = '\%(--\=>\|→\|⇒\|::=\|:=\|=>\|[:=]\)'

" Of two items that start at the same column, the later wins.
execute 'syntax match llgramName /' . s:name . '/'
syntax match llgramOperator /|/
syntax match llgramArrow /^\s*\zs\%(--\=>\|→\|⇒\|::=\|:\)/
execute 'syntax match llgramRule /^\s*' . s:number . s:name . '\ze\s*' . s:arrow . '/ nextgroup=llgramRuleArrow skipwhite'
" On an indented line, `left=expr` is a label and not the start of a rule.
execute 'syntax match llgramLabel /^\s\+\k\+=\ze[^[:space:]>]/'
execute 'syntax match llgramRuleArrow /' . s:arrow . '/ contained'
syntax match llgramString /'\%(\\.\|[^'\\]\)*'\|'\\'\|"\%(\\.\|[^"\\]\)*"\|‘[^’]*’\|“[^”]*”/
syntax match llgramEmpty /[εϵλ]\k\@!\|%empty\>/

syntax match llgramDirective /^\s*\zs%\%(start\|lookahead\|prefer\|left\|right\|nonassoc\|mode\|accept\|reject\|epsilon\|notation\)\>/
syntax region llgramTokenLine matchgroup=llgramDirective start=/^\s*\zs%\%(token\|skip\|more\|fragment\)\>/ end=/$/
      \ contains=llgramName,llgramString,llgramPattern,llgramModeAction,llgramComment
syntax match llgramPattern +/\%(\\.\|\[\%(\\.\|[^]\\]\)*\]\|[^/\\[]\)\+/\%([is]\{1,2}\>\)\=+ contained
syntax match llgramModeAction /\%(->\|,\)\s*\%(push\|pop\|switch\)\>/ contained
syntax match llgramDirective /\S\@1<!%\%(prec\|as\)\ze\s/

syntax keyword llgramTodo TODO FIXME contained
syntax match llgramComment +//.*\|^\s*#.*+ contains=llgramTodo,@Spell
syntax region llgramComment start=+/\*+ end=+\*/+ contains=llgramTodo,@Spell
syntax region llgramComment start=/(\*\_s/ end=/\*)/ contains=llgramTodo,@Spell
syntax sync minlines=100

highlight default link llgramRule Function
highlight default link llgramArrow Operator
highlight default link llgramRuleArrow Operator
highlight default link llgramOperator Operator
highlight default link llgramString String
highlight default link llgramPattern String
highlight default link llgramEmpty Keyword
highlight default link llgramDirective Keyword
highlight default link llgramModeAction Keyword
highlight default link llgramComment Comment
highlight default link llgramTodo Todo
highlight default link @lsp.mod.nullable.llgram llgramNullable
highlight default llgramNullable cterm=italic gui=italic

unlet s:name s:number s:arrow
let b:current_syntax = 'llgram'
