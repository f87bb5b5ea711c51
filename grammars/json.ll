// JSON in EBNF: options and loops, and LL(1) as it stands.

value  : object | array | STRING | NUMBER | 'true' | 'false' | 'null' ;
object : '{' (member (',' member)*)? '}' ;
member : STRING ':' value ;
array  : '[' (value (',' value)*)? ']' ;
