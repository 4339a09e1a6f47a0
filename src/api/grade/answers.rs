//! The text that is marked.

use crate::grammar::{Diagnostic, Error, Source};
use crate::notation::decode;
use crate::teach::grade::Fields;

/// The most bytes in a file of answers.
pub const LARGEST_FILE: usize = 1 << 20;

/// One student's answers.
#[derive(Clone, Debug)]
pub struct Answers {
    pub(super) name: String,
    pub(super) text: String,
    pub(super) fields: Fields,
}

impl Answers {
    /// Lines such as `First(E) = {(, a}`. Messages call them `answers`.
    pub fn text(text: impl Into<String>) -> Self {
        let text = text.into();
        Self { name: "answers".to_owned(), fields: Fields::of(&text), text }
    }

    /// The cells of a form: each a question, such as `First(E)`, and what was typed for it.
    /// The `line` of an item, or of a line that could not be read, is the number of its cell, from 1.
    pub fn cells<Q: AsRef<str>, A: AsRef<str>>(cells: impl IntoIterator<Item = (Q, A)>) -> Self {
        let mut text = String::new();
        for (question, answer) in cells {
            let line = format!("{} = {}", question.as_ref(), answer.as_ref());
            text += &line.replace(['\n', '\r', '\u{85}', '\u{2028}'], " ");
            text.push('\n');
        }
        Self::text(text)
    }

    /// The contents of a file, in any encoding that is detected.
    ///
    /// # Errors
    /// The bytes are no text, or more than a mebibyte.
    pub fn file(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self, Error> {
        let name = name.into();
        let refuse = |mistake| Error::new(Source::new(&name, "").into(), vec![mistake]);
        if bytes.len() > LARGEST_FILE {
            let message = format!("the file is larger than the limit of {LARGEST_FILE} bytes");
            return Err(refuse(Diagnostic::limit(message)));
        }
        let text = decode(bytes).map_err(refuse)?.text;
        Ok(Self { name, ..Self::text(text) })
    }

    /// Which of the exercises of these names it answers: the one in its line `Exercise: NAME`; without
    /// that line, the one in the name of its file, or else the only one.
    ///
    /// # Errors
    /// None of them fits.
    pub fn exercise<'a>(&self, names: &'a [String]) -> Result<&'a str, Error> {
        let in_path = |name: &&String| {
            self.name.match_indices(name.as_str()).any(|(at, _)| {
                !self.name[..at].ends_with(char::is_alphanumeric)
                    && !self.name[at + name.len()..].starts_with(char::is_alphanumeric)
            })
        };
        let found = match &self.fields.exercise {
            Some(own) => {
                let exact = names.iter().find(|name| *name == own);
                exact.or_else(|| names.iter().find(|name| name.eq_ignore_ascii_case(own)))
            }
            None if names.len() == 1 => names.first(),
            None => names.iter().filter(in_path).max_by_key(|name| name.len()),
        };
        found.map(String::as_str).ok_or_else(|| {
            let message = match &self.fields.exercise {
                Some(own) => format!("it answers exercise {own}, which is not in the folder"),
                None => "it does not say which exercise it answers".to_owned(),
            };
            let hint = format!(
                "give it a line such as: Exercise: {}",
                names.first().map_or("ex001", |it| it)
            );
            let mistake = Diagnostic::new("unknown-exercise", message).with_hint(hint);
            Error::new(Source::new(&self.name, "").into(), vec![mistake])
        })
    }
}
