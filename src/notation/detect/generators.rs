//! Recognizes the files of parser generators and other tools.

use super::Clues;
use super::skeleton::{Comments, skeleton};
use crate::notation::syntax::scan::is_name_char;

pub(super) fn notation(file: &Clues) -> Option<&'static str> {
    by_header(file).or_else(|| match (file.heads.sign, file.extension.as_str()) {
        ("", "mnet") => Some("mnet"),
        ("", "jff") => Some("jflap"),
        ("" | ":", _) if has_antlr_attributes(file) => Some("antlr"),
        (":", "g4" | "g") => Some("antlr"),
        (":", "y" | "yy" | "ypp" | "yacc" | "jison" | "mly") => Some("yacc"),
        (":", _) => by_rules(file),
        _ => None,
    })
}

/// A whole file says whose it is.
fn by_header(file: &Clues) -> Option<&'static str> {
    let opening = file.skeleton.split_whitespace().take(3).collect::<Vec<_>>().join(" ");
    let has_machine = opening.starts_with("machine ") && opening.contains('{');
    let is_xml = file.sample.trim_start().starts_with('<') && file.heads.rules == 0;
    if opening.replace(' ', "").starts_with("mnet{") || has_machine && file.has(&["state"]) {
        Some("mnet")
    } else if is_xml && ["<structure>", "<structure "].iter().any(|it| file.sample.contains(it)) {
        Some("jflap")
    } else if has_antlr_header(file) {
        Some("antlr")
    } else if has_yacc_rules(file) {
        Some("yacc")
    } else if has_coco_header(file) && has_coco_productions(file) {
        Some("coco")
    } else {
        None
    }
}

/// Rules of the form `name : ...` that were copied without their header.
fn by_rules(file: &Clues) -> Option<&'static str> {
    const LEXER_COMMANDS: [&str; 6] =
        ["-> skip", "->skip", "-> channel", "->channel", "-> pushMode", "-> popMode"];
    let is_formal = file.is_terminated() && file.has_quotes();
    let has_parser_rule = file.heads.names.iter().any(|name| name.starts_with(char::is_lowercase));
    let has_own_signs = file.has(&["~§", ".*?", "<assoc="]) || has_label(file);
    if file.has_line(&["fragment "])
        || file.has(&LEXER_COMMANDS)
        || is_formal && (file.has(&["~\""]) || has_parser_rule && has_own_signs)
    {
        Some("antlr")
    } else if file.has_line(&["%left", "%right", "%{", "%union"]) || file.has(&["$$ ="]) {
        Some("yacc")
    } else if is_formal && file.has(&[");}", "); }"]) {
        // Both have such actions, but Yacc has no repetitions.
        Some(if file.has(&["\"+", ")*", ")+", ")?"]) { "antlr" } else { "yacc" })
    } else {
        None
    }
}

fn has_antlr_header(file: &Clues) -> bool {
    file.has(&["grammar"])
        && (declares_grammar(&file.skeleton) || file.lines().any(declares_grammar))
}

fn declares_grammar(line: &str) -> bool {
    let Some((header, _)) = line.split_once(';') else { return false };
    match header.split_whitespace().collect::<Vec<_>>()[..] {
        ["grammar", name] | ["lexer" | "parser", "grammar", name] => name.chars().all(is_name_char),
        _ => false,
    }
}

/// Whether a rule's head has what only ANTLR puts there.
fn has_antlr_attributes(file: &Clues) -> bool {
    let attributes = ["returns [", "returns[", "locals [", "locals[", "@init", "@after"];
    file.has(&attributes) && file.has(&[":"]) && file.has(&[";"])
}

/// Whether a symbol has a label, as in `left=expr` or `items+=item`.
fn has_label(file: &Clues) -> bool {
    file.skeleton.match_indices('=').any(|(at, _)| {
        let label = file.skeleton[..at].trim_end_matches('+');
        let symbol = &file.skeleton[at + 1..];
        label.ends_with(is_name_char)
            && symbol.starts_with(|c: char| c.is_alphabetic() || "(\"".contains(c))
    })
}

/// Whether a line `%%` is followed by a name and a colon, or the file has Jison's lexer.
fn has_yacc_rules(file: &Clues) -> bool {
    let Some(rules) = file.after_section_mark() else { return false };
    let is_head = |(name, after): (&str, &str)| {
        !name.contains(['>', '→', '=']) && !after.starts_with([':', '='])
    };
    file.extension.starts_with('y')
        || file.has_line(&["%lex"])
        || skeleton(rules, Comments::Usual).split_once(':').is_some_and(is_head)
}

fn has_coco_header(file: &Clues) -> bool {
    file.has(&["COMPILER"]) && file.skeleton.split_whitespace().any(|word| word == "COMPILER")
}

fn has_coco_productions(file: &Clues) -> bool {
    file.text.lines().any(|line| line.trim_start().starts_with("PRODUCTIONS"))
        || file.has(&[" PRODUCTIONS "]) && file.has(&["END "])
}
