%notation ebnf

/* A desk calculator. */

%token NUMBER // number
%token NAME   /* a variable */
%token ASSIGN ':='
%token PRINT  'print'

%left '+' '-'
%left '*' '/' // binds tighter
%nonassoc NEGATIVE
%right '^'

%start input

// Any number of lines.
input : ε
      | input line
      ;

line : '\n'
     | target=NAME ':=' value=expression '\n'
     | 'print' expression '\n'
     | error '\n'
     ;

expression : NUMBER
           | NAME /* may be unset */
           | expression '+' expression
           | expression '-' expression
           | expression '*' expression
           | expression '/' expression
           | '-' expression %prec NEGATIVE
           | expression '^' expression
           | '(' expression ')'
           ;

%token error
