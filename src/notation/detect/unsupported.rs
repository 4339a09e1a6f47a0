//! Names the notations that have no reader.
//!
//! Each looks enough like EBNF to be read as some other grammar, so it is refused. A test asks for
//! a sign that no typed file has, or for two that none has together.

use super::Clues;
use super::skeleton::{CLASS, Comments, QUOTED, skeleton, without_actions};
use crate::grammar::{Diagnostic, Remedy, advice};
use crate::notation::syntax::scan::is_name_char;

struct Unsupported {
    name: &'static str,
    extensions: &'static [&'static str],
    recognizes: fn(&Clues) -> bool,
}

const UNSUPPORTED: [Unsupported; 8] = [
    Unsupported { name: "JavaCC", extensions: &["jj", "jjt"], recognizes: is_javacc },
    Unsupported { name: "LALRPOP", extensions: &["lalrpop"], recognizes: is_lalrpop },
    Unsupported { name: "Langium", extensions: &["langium"], recognizes: is_langium },
    Unsupported { name: "Xtext", extensions: &["xtext"], recognizes: is_xtext },
    // `.mly` is also the extension of ocamlyacc, whose files are Yacc.
    Unsupported { name: "Menhir", extensions: &[], recognizes: is_menhir },
    Unsupported { name: "Lark", extensions: &["lark"], recognizes: is_lark },
    Unsupported { name: "nearley", extensions: &["ne"], recognizes: is_nearley },
    Unsupported { name: "pest", extensions: &["pest"], recognizes: is_pest },
];

pub(super) fn refusal(file: &Clues) -> Option<Diagnostic> {
    let by_extension = UNSUPPORTED.iter().find(|it| it.extensions.contains(&&*file.extension));
    let name = by_extension.or_else(|| UNSUPPORTED.iter().find(|it| (it.recognizes)(file)))?.name;
    let message = format!("this is a grammar for {name}, whose notation is not read");
    Some(Diagnostic::new("unsupported-notation", message).with_hint(advice![
        "write its rules like S -> 'a' S 'b' | ε; if it is plain EBNF after all, ",
        Remedy::Notation("ebnf"),
        " reads it"
    ]))
}

/// The skeleton without any white space.
fn squeezed(file: &Clues) -> String {
    file.skeleton.split_whitespace().collect()
}

fn is_javacc(file: &Clues) -> bool {
    let has_production = file.has_line(&["void "]) && squeezed(file).contains("():{");
    let has_tokens = file.has_line(&["TOKEN"]) && squeezed(file).contains("TOKEN:{<");
    file.has_line(&["PARSER_BEGIN"]) || has_production || has_tokens
}

fn is_lalrpop(file: &Clues) -> bool {
    let is_header = |line: &str| {
        line == "grammar;"
            || (line.starts_with("grammar(") || line.starts_with("grammar<")) && line.ends_with(';')
    };
    // `pub Term: i32 = {`, or without `pub` where the file has actions.
    let is_typed_rule = |line: &str| {
        let Some((name, rest)) = line.split_once(':') else { return false };
        let is_public = name.starts_with("pub ");
        !rest.starts_with([':', '='])
            && (is_public && rest.contains(" = ")
                || name.chars().all(is_name_char) && rest.ends_with(" = {"))
    };
    file.lines().any(is_header) || file.has(&["=>"]) && file.lines().any(is_typed_rule)
}

/// Whether a line starts as `terminal ID:` does.
fn has_keyword_rule(file: &Clues, keyword: &str) -> bool {
    file.lines().filter_map(|line| line.strip_prefix(keyword)?.split_once(':')).any(
        |(head, body)| {
            let name = head.split(" returns ").next().unwrap_or(head).trim();
            !name.is_empty() && name.chars().all(is_name_char) && !body.starts_with([':', '='])
        },
    )
}

fn is_langium(file: &Clues) -> bool {
    has_keyword_rule(file, "hidden terminal ")
        || has_keyword_rule(file, "entry ") && file.has_line(&["grammar "])
}

fn is_xtext(file: &Clues) -> bool {
    let is_header = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["grammar", _, "with", parent, ..] => parent.contains('.'),
        ["grammar", name, hidden, ..] => name.contains('.') && hidden.starts_with("hidden"),
        ["grammar", name] => {
            name.split('.').filter(|part| !part.is_empty()).count() > 1 && file.has(&[";"])
        }
        ["generate", _, "\""] => file.has_line(&["grammar "]),
        _ => false,
    };
    // ANTLR has such labels too, but only in rules that start in lower case.
    let has_only_capitals =
        file.heads.names.iter().all(|name| name.starts_with(char::is_uppercase));
    let has_assignments = file.heads.sign == ":"
        && file.is_terminated()
        && (file.has(&["?=\""]) || has_only_capitals && file.has(&["name=ID", "name = ID"]));
    file.has_line(&["grammar"]) && file.lines().any(is_header)
        || has_assignments
        || has_keyword_rule(file, "terminal ") && file.has(&[";"]) && file.has_quotes()
}

fn is_menhir(file: &Clues) -> bool {
    const DIRECTIVES: [&str; 6] =
        ["%inline", "%public", "%parameter", "%on_error_reduce", "%start <", "%start<"];
    let Some(after_mark) = file.after_section_mark() else { return false };
    if !file.has_line(&["%token"]) || file.has_line(&["%lex", "%ebnf"]) {
        return false;
    }
    if file.has_line(&DIRECTIVES) {
        return true;
    }
    // A skeleton may lose its way in an action, so the rules alone must not condemn a Yacc file.
    if file.extension.starts_with('y') || after_mark.contains("$$") {
        return false;
    }
    let rules = after_mark.split("\n%%").next().unwrap_or(after_mark);
    let rules = without_actions(&skeleton(rules, Comments::Usual));
    let binds = rules.split('=').skip(1).any(|it| it.trim_start().starts_with(char::is_alphabetic));
    let applies =
        ["list(", "option(", "delimited(", "preceded("].iter().any(|it| rules.contains(it));
    let is_yacc_like = rules.contains(':') && !rules.contains("::=") && !rules.contains("->");
    is_yacc_like && (binds || applies)
}

fn is_lark(file: &Clues) -> bool {
    let is_plain_name = |name: &str| !name.is_empty() && name.chars().all(is_name_char);
    // `?expr:` and `!op:` shape the tree, and `NAME.2:` has a priority.
    let is_marked_head = |(head, body): (&str, &str)| {
        let has_priority = |(name, it): (&str, &str)| {
            name.starts_with(char::is_alphabetic)
                && is_plain_name(name)
                && it.parse::<i32>().is_ok()
        };
        let head = head.trim_end();
        !body.starts_with([':', '='])
            && (head.strip_prefix(['?', '!']).is_some_and(is_plain_name)
                || head.split_once('.').is_some_and(has_priority))
    };
    let heads = || file.lines().filter_map(|line| line.split_once(':'));
    if file.has_line(&["%import common", "%import ."]) {
        return true;
    }
    if !["", ":"].contains(&file.heads.sign) || file.has(&[";", "%%"]) {
        return false;
    }
    let has_alias = file
        .lines()
        .any(|line| line.rsplit_once(" -> ").is_some_and(|(_, alias)| is_plain_name(alias.trim())));
    let has_pattern = heads().any(|(_, body)| body.trim_start().starts_with('/'));
    file.has_line(&["%ignore ", "%import ", "%declare "])
        || file.has_quotes() && (has_alias || heads().any(is_marked_head))
        || file.heads.names.contains("start") && (has_pattern || heads().any(is_marked_head))
}

fn is_nearley(file: &Clues) -> bool {
    const DIRECTIVES: [&str; 5] = ["@builtin ", "@include \"", "@lexer ", "@preprocessor ", "@{%"];
    if file.heads.sign != "->" {
        return false;
    }
    let has_repetition = file.skeleton.match_indices(':').any(|(at, _)| {
        let operand = &file.skeleton[..at];
        let after = file.skeleton[at + 1..].strip_prefix(['*', '+', '?']);
        operand.ends_with(|c| is_name_char(c) || [')', ']', QUOTED, CLASS].contains(&c))
            && after.is_some_and(|it| !it.starts_with(is_name_char))
    });
    let has_action = file.has(&["{%"]) && file.has(&["%}"]);
    let is_formal =
        file.skeleton.contains([QUOTED, CLASS]) || file.has(&[" %}\n"]) && file.has(&["=>"]);
    file.has_line(&DIRECTIVES) || is_formal && (has_repetition || has_action)
}

fn is_pest(file: &Clues) -> bool {
    if file.heads.sign != "=" || file.has(&["->", "→", ";"]) {
        return false;
    }
    // Every rule is `name = { ... }`, perhaps with a modifier before the brace.
    let outline: String = without_actions(&file.skeleton).split_whitespace().collect();
    let bodies = || outline.split('=').skip(1);
    if !bodies().all(|body| body.trim_start_matches(['_', '@', '$', '!']).starts_with("{}")) {
        return false;
    }
    let has_modifier = bodies().any(|body| !body.starts_with('{'));
    let has_builtin = file.has(&["ASCII_DIGIT", "ASCII_ALPHA", "SOI ", " EOI"]);
    let has_choices = file.heads.rules >= 3 && file.has(&["|"]) && !file.has(&[",", "}.", "} ."]);
    has_builtin || file.has_quotes() && (has_modifier || has_choices || file.has(&["~"]))
}
