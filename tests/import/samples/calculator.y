/* A desk calculator. */
%{
#include <stdio.h>
static const char *closing = "%}"; /* not the end: %} */
%}

%define parse.error verbose
%union { double number; struct { char *text; } name; }

%token <number> NUMBER "number"
%token <name> NAME   /* a variable */
%token ASSIGN ":=" PRINT "print"
%token END 0 "end of file"
%type <number> expression

%left '+' '-'
%left '*' '/'   // binds tighter
%precedence NEGATIVE
%right '^'

%start input

%%

// Any number of lines.
input
    : %empty
    | input line
    ;

line: '\n'
    | NAME[target] ":=" expression[value] '\n' { assign($target, $value); }
    | "print" { puts("{"); } expression '\n' { printf("%g }\n", $3); }
    | error '\n' { yyerrok; /* } */ }

expression[result]
    : "number"
    | NAME { $$ = lookup($1, '}', '\'', '{'); }   /* may be unset */
    | expression '+' expression
    | expression '-' expression
    | expression '*' expression
    | expression '/' expression
    | '-' expression %prec NEGATIVE { $$ = -$2; // }
      }
    | expression '^' expression
    | '(' expression ')'
    ;

%%

int main(void) { return yyparse(); }
