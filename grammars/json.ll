// JSON in EBNF: options and loops, and LL(1) as it stands.

value  : object | array | STRING | NUMBER | 'true' | 'false' | 'null' ;
object : '{' (member (',' member)*)? '}' ;
member : STRING ':' value ;
array  : '[' (value (',' value)*)? ']' ;

%token STRING /"([^"\\\x00-\x1f]|\\["\\\/bfnrt]|\\u[0-9a-fA-F]{4})*"/
%token NUMBER /-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?/
%skip /[ \t\r\n]+/

%accept '{"name": "llgram", "sizes": [1, 2.5e3, -0], "owner": null}'
%reject '[1, 2,]' '{"a" 1}' '01'
