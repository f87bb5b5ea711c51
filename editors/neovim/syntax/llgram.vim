" Colours that need no server. Which names are rules, and which punctuation is
" an operator, depends on the whole file: the server's semantic tokens add that.

if exists('b:current_syntax')
  finish
endif

" A name takes its primes, so that the one in E' opens no quote.
let s:name = '\%(\%(\k\&[^→⇒]\)\+\%(-\k\+\)*[''′’]*\|<\k[^<>|]*>\)'
let s:label = '\%(\%(\d\+[.)]\|(\d\+)\|\[\d\+\]\)\s*\)\='
let s:arrow = '\%(--\=>\|→\|⇒\|::=\|:=\|=>\|[:=]\)'

" Of two items that start at one place, the later wins.
execute 'syntax match llgramName /' . s:name . '/'
syntax match llgramOperator /|/
syntax match llgramArrow /^\s*\zs\%(--\=>\|→\|⇒\|::=\|:\)/
execute 'syntax match llgramRule /^\s*' . s:label . s:name . '\ze\s*' . s:arrow . '/ nextgroup=llgramRuleArrow skipwhite'
execute 'syntax match llgramRuleArrow /' . s:arrow . '/ contained'
syntax match llgramString /'\%(\\.\|[^'\\]\)*'\|'\\'\|"\%(\\.\|[^"\\]\)*"\|‘[^’]*’\|“[^”]*”/
syntax match llgramEmpty /[εϵλ]\k\@!\|%empty\>/

syntax match llgramDirective /^\s*\zs%\%(start\|lookahead\|prefer\|left\|right\|accept\|reject\|epsilon\|notation\)\>/
syntax region llgramTokenLine matchgroup=llgramDirective start=/^\s*\zs%\%(token\|skip\)\>/ end=/$/
      \ contains=llgramName,llgramString,llgramPattern,llgramComment
syntax match llgramPattern +/\%(\\.\|\[\%(\\.\|[^]\\]\)*\]\|[^/\\[]\)\+/+ contained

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
highlight default link llgramComment Comment
highlight default link llgramTodo Todo
highlight default link @lsp.mod.nullable.llgram llgramNullable
highlight default llgramNullable cterm=italic gui=italic

unlet s:name s:label s:arrow
let b:current_syntax = 'llgram'
