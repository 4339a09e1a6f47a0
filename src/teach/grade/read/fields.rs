//! The lines of an answer file that say whose it is and which exercise it answers.

use super::vocabulary::after_word;

const NAME_LABELS: [&str; 7] =
    ["name", "student name", "student", "author", "nome", "nombre", "nom"];
/// Labels of lines that are passed over.
const OTHER_LABELS: [&str; 14] = [
    "first name",
    "last name",
    "surname",
    "cognome",
    "id",
    "student id",
    "student number",
    "matricola",
    "date",
    "course",
    "class",
    "group",
    "email",
    "grammar",
];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fields {
    pub name: Option<String>,
    pub exercise: Option<String>,
    /// Whether the file says that its states are those of non-reentrant machines.
    pub is_non_reentrant: bool,
}

/// What follows one of `labels` and its colon. A blank answer file has these lines as comments.
fn labelled<'a>(line: &'a str, labels: &[&str]) -> Option<&'a str> {
    let line = line.trim_start_matches(['#', '/', '%', ' ', '\t']);
    let value = |label: &&str| after_word(line, label)?.trim_start().strip_prefix([':', '=']);
    labels.iter().find_map(value).map(str::trim)
}

pub(super) fn is_field(line: &str) -> bool {
    let labels = [&NAME_LABELS[..], &OTHER_LABELS, &["exercise", "machines"]];
    labels.iter().any(|labels| labelled(line, labels).is_some())
}

impl Fields {
    pub fn of(text: &str) -> Self {
        let find = |labels: &[&str]| {
            let mut values = text.split(['\n', '\r']).filter_map(|line| labelled(line, labels));
            values.find(|value| !value.is_empty() && !value.starts_with('{')).map(str::to_owned)
        };
        Self {
            name: find(&NAME_LABELS),
            exercise: find(&["exercise"]),
            is_non_reentrant: find(&["machines"])
                .is_some_and(|it| it.eq_ignore_ascii_case("non-reentrant")),
        }
    }
}
