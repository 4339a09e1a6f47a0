//! The grammars in the editor's menu, each with its title and an input to try.

macro_rules! network {
    ($file:literal) => {
        include_str!(concat!("../../../networks/", $file))
    };
}

pub(super) const EXAMPLES: [[&str; 3]; 9] = [
    ["Expressions", network!("expressions.ebnf"), "a * (a + a)"],
    ["JSON", network!("json.ebnf"), r#"{"list": [1, true]}"#],
    ["PL/0", network!("pl0.ebnf"), "var n;\nwhile n < 10 do n := n + 1."],
    ["Two tokens of lookahead", network!("labels.ebnf"), "id : id = expr"],
    ["Unbounded lookahead", network!("modifiers.ebnf"), "mod mod name ( )"],
    ["Left recursion", network!("left-recursive.ebnf"), "id + id * id"],
    ["Dangling else", network!("dangling-else.ebnf"), "if c then if c then other else other"],
    ["Palindromes", network!("palindromes.ebnf"), "a b a"],
    ["Given as a machine", network!("anbn.mnet"), "a a b b"],
];
