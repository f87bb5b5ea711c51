%notation ebnf

/* Tagged notes. */

notebook ::= note*
note     ::= TAG ('(' field (',' field)* ')')? body /* VC: Known Tag */
field    ::= NAME (':' | '=') value
value    ::= NAME
           | NUMBER /* never negative */
           | 'none'
body     ::= RAW | '.'

%token TAG    /@(ni?|([A-Za-mo-z\xC0-\xD6]|n([0-9A-Za-hj-z\xC0-\xD6]|i([0-9A-Za-km-z\xC0-\xD6]|l[0-9A-Za-z\xC0-\xD6])))[0-9A-Za-z\xC0-\xD6]*)/
%token NAME   /ni?|([A-Za-mo-z\xC0-\xD6]|n([0-9A-Za-hj-z\xC0-\xD6]|i([0-9A-Za-km-z\xC0-\xD6]|l[0-9A-Za-z\xC0-\xD6])))[0-9A-Za-z\xC0-\xD6]*/
%token NUMBER /[0-9]+/
%token RAW    /<<([^\x00>\\]|>[^\x00>\\])*>?>>/
/* CHAR is spelled out where it is used */ /* a backslash stands for itself */
// %token UNIT /\(\)/
