grammar End;
start : item* EOF | 'b' EOF EOF ;
item : 'a' | '(' item ')' ;
WS : [ \r\n]+ -> skip ;
