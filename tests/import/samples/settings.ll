%notation ebnf

// Settings, with sums for values.

%left PLUS '-'
%left '*' '/'
%right '^'

file : entry* EOF ;

/** One setting. */
entry : key=NAME '=' value ';' %as Assignment
      | '[' names=NAME ']' %as Section
      | DOC %as Documentation
      | 'ignore' other_token* ';' %as Ignored
      ;

value : value '^' value
      | value op=('*' | '/') value
      | value (PLUS | '-') value
      | NUMBER
      | STRING // with escapes
      | NAME
      ;

%token PLUS   '+'
%token NUMBER /[0-9]+(\.[0-9]+)?/
%token NAME   /[\p{L}_][\p{L}0-9_]*/
%token STRING /"([^"\\]|\\("\\)*([^"]|"[^"\\]))*("|\\("\\)*""?)/
%token DOC    /\/\*\*([^*]|\*+[^*\/])*\*+\//

%skip /\/\*([^*]|\*+[^*\/])*\*+\//
%skip /#[^\n\r]*/ // to the end of the line
%skip /[\t\n\r ]+/

// Only these two.
/* ESCAPE is spelled out where it is used */

other_token : PLUS | NUMBER | NAME | STRING | '=' | '[' | ']' | 'ignore' | '^' | '*' | '/' | '-' ;
