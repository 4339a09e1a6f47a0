//! Fills in the fixed part of a parser, which is kept as a file in its own language.
//!
//! `@name@` stands for a text. Lines between `@if name` and `@end` are kept if that feature is
//! used, and those after an `@else` if it is not, so that no compiler finds dead code to warn of.

/// Texts are put in as they are, and never searched for marks themselves.
pub(super) fn fill(
    template: &str,
    texts: &[(&str, String)],
    uses: impl Fn(&str) -> bool,
) -> String {
    let mut filled = String::new();
    let mut conditions: Vec<bool> = Vec::new();
    for line in template.lines() {
        if let Some(features) = line.strip_prefix("@if ") {
            conditions.push(features.split(" or ").any(&uses));
        } else if let ("@else", Some(holds)) = (line, conditions.last_mut()) {
            *holds = !*holds;
        } else if line == "@end" {
            conditions.pop();
        } else if conditions.iter().all(|&holds| holds) {
            let margin = format!("\n{}", &line[..line.len() - line.trim_start().len()]);
            for (index, piece) in line.split('@').enumerate() {
                let text = texts.iter().find(|(name, _)| index % 2 == 1 && *name == piece);
                let text = text.map_or(piece, |(_, text)| text.trim_end_matches('\n'));
                filled.push_str(&text.replace('\n', &margin));
            }
            filled.push('\n');
        }
    }
    filled
}
