lexer grammar QueryLexer;

options { caseInsensitive = true; }

SELECT : 'select' ;
FROM   : 'from' ;
WHERE  : 'where' ;
COMMA  : ',' ;
EQUALS : '=' ;
NAME   : [a-z] [a-z0-9_]* ;
TEXT   : '\'' ~'\''* '\'' ;
RAW options { caseInsensitive = false; } : 'r"' ~["]* '"' -> type(TEXT) ;

COMMENT : '--' ~[\r\n]* ('\n' | EOF) -> skip ;
SPACE   : [ \t\r\n]+ -> skip ;
