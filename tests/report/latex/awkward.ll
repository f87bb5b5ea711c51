// Every character that TeX treats specially: # $ % & _ { } \ ^ ~ < > | " ` ' -- !` ?` \end{flushleft}
// Beyond ASCII: é ß « » λ → ≤ 日本 😀, and a	tab
%token TEXT /"[^"]*"/
%prefer <größer_als> '#'

top_rule'    : top_rule' '&' item | item ;
item         : '%' | '\\' | '{' top_rule' '}' | '[' TEXT ']' | '*' <größer_als> | '$' | '_^~' | '--' | '<|>' | signs ;
<größer_als> : ('#' | 'λ')* '#'? '`' ;
signs        : '日本' | '«' | '≤' | "'" | '\n' | 'ε' | '\\par' ;
