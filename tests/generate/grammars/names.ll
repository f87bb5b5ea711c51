// Names and terminals that are not safe in source code as they stand.

%token TEXT /«[^»]*»/
%token Self /self[0-9]+/
%skip /\s+/ /"""[^\n]*/

type      : (fn | class | <a b> | a_b | aB | E' | E | self | 表达式 | <2nd>)* ;
fn        : 'match' '"' | '\'' | '\\' | '\\n' | "%end" | '{}' | '*/' ;
class     : 'None' 'none' | 'unknown' | 'end_of_input' | 'self' Self ;
<a b>     : '\u{202e}' | '\u{200b}' | '\u{7}' ;
a_b       : 'é' | 'e' | '→' | '🙂' ;
aB        : '0' | '00' | '$' ;
E'        : 'a' 'A' ;
E         : TEXT ;
self      : 'type' id ;
表达式    : '加' | '減' ;
<2nd>     : '#' "''" '""'
