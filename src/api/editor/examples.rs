//! The grammars in the editor's menu, each with its title and an input to try.

macro_rules! network {
    ($file:literal) => {
        include_str!(concat!("../../../networks/", $file))
    };
}

#[derive(serde::Serialize)]
pub(super) struct Example {
    name: &'static str,
    grammar: &'static str,
    input: &'static str,
}

pub(super) const EXAMPLES: [Example; 9] = [
    Example { name: "Expressions", grammar: network!("expressions.ebnf"), input: "a * (a + a)" },
    Example { name: "JSON", grammar: network!("json.ebnf"), input: r#"{"list": [1, true]}"# },
    Example {
        name: "PL/0",
        grammar: network!("pl0.ebnf"),
        input: "var n;\nwhile n < 10 do n := n + 1.",
    },
    Example {
        name: "Two tokens of lookahead",
        grammar: network!("labels.ebnf"),
        input: "id : id = expr",
    },
    Example {
        name: "Unbounded lookahead",
        grammar: network!("modifiers.ebnf"),
        input: "mod mod name ( )",
    },
    Example {
        name: "Left recursion",
        grammar: network!("left-recursive.ebnf"),
        input: "id + id * id",
    },
    Example {
        name: "Dangling else",
        grammar: network!("dangling-else.ebnf"),
        input: "if c then if c then other else other",
    },
    Example { name: "Palindromes", grammar: network!("palindromes.ebnf"), input: "a b a" },
    Example { name: "Given as a machine", grammar: network!("anbn.mnet"), input: "a a b b" },
];
