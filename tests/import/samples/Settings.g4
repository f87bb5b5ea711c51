// Settings, with sums for values.
grammar Settings;

options { language = Java; }

@header { import java.util.*; /* } */ }

file : entry* EOF ;

/** One setting. */
entry returns [Map<String, int[]> found]
    @init { int depth = 0; }
    : key=NAME '=' value[0] ';'              # Assignment
    | {allowsSections()}? '[' names+=NAME ']' # Section
    | DOC                                    # Documentation
    | 'ignore' ~(';' | DOC)*? ';'            # Ignored
    ;
    catch [RecognitionException error] { report("}"); }

value[int level]
    : <assoc=right> value '^' value
    | value op=('*' | '/') value
    | value (PLUS | '-') value
    | NUMBER
    | STRING // with escapes
    | NAME
    ;

PLUS   : '+' ;
NUMBER : DIGIT+ ('.' DIGIT+)? ;
NAME   : [\p{L}_] ([\p{L}_] | DIGIT)* ;
STRING : '"' (ESCAPE | .)*? '"' ;
DOC    : '/**' .*? '*/' ;

COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
REMARK  : '#' ~[\r\n]* -> skip ; // to the end of the line
SPACE   : [ \t\r\n]+ -> skip ;

fragment DIGIT : '0'..'9' ;
// Only these two.
fragment ESCAPE : '\\' ["\\] ;
