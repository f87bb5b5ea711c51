%notation ebnf

// Settings, with sums for values.

%left PLUS '-'
%left '*' '/'
%right '^'

file : entry* EOF ;

/** One setting. */
entry : NAME '=' value ';'        // Assignment
      | '[' NAME ']'              // Section
      | DOC                       // Documentation
      | 'ignore' other_token* ';' // Ignored
      ;

value : value '^' value
      | value ('*' | '/') value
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
