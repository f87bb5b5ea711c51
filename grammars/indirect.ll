// Left recursion that no single rule shows: `place` starts with `value`, which starts with `place`.

value -> place | call | num
place -> value . id | id
call  -> value ( )

%accept "list.first().name"
%reject "list.()"
