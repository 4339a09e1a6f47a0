//! The marks of several files as one output.

use std::io::{self, Write};

use serde::Serialize;

use super::Marks;
use crate::api::{Format, Messages, Output};
use crate::render::views::grade::{Item, class_table};
use crate::render::{Document, json};

/// The marks of a class: one row, or one line of JSON, for each file. A lone file is given in full,
/// except in CSV.
#[derive(Default)]
pub struct Batch {
    files: Vec<Result<Marks, Failure>>,
    is_detailed: bool,
}

/// It has the members of a marked file, so that a script need not tell them apart.
#[derive(Serialize)]
struct Failure {
    file: String,
    right: usize,
    total: usize,
    items: [Item; 0],
    errors: Messages,
}

impl Failure {
    fn reason(&self) -> String {
        let first = self.errors.iter().next().map_or("", |error| error.message);
        format!("not marked: {first}")
    }
}

impl Batch {
    /// An empty batch. A detailed one gives every file in full after the rows.
    pub fn new(is_detailed: bool) -> Self {
        Self { files: Vec::new(), is_detailed }
    }

    /// Adds the marks of a file.
    pub fn add(&mut self, marks: Marks) {
        self.files.push(Ok(marks));
    }

    /// Adds a file that could not be marked.
    pub fn add_failure(&mut self, file: &str, errors: Messages) {
        self.files.push(Err(Failure {
            file: file.to_owned(),
            right: 0,
            total: 0,
            items: [],
            errors,
        }));
    }

    /// Whether every file has all its answers right.
    pub fn is_all_right(&self) -> bool {
        self.files.iter().all(|file| file.as_ref().is_ok_and(Marks::is_all_right))
    }

    fn rows(&self, lists_wrong: bool) -> Document<'static> {
        let files = self.files.iter().map(|file| match file {
            Ok(marks) => Ok(&marks.view),
            Err(failure) => Err((failure.file.as_str(), failure.reason())),
        });
        Document::of_table(class_table(files, lists_wrong))
    }

    fn document(&self) -> Document<'static> {
        if let [Ok(only)] = &self.files[..] {
            return only.view.whole();
        }
        let mut document = self.rows(false);
        let mut unread = Vec::new();
        for marks in self.files.iter().flatten() {
            if self.is_detailed {
                document.append(marks.view.whole());
            } else {
                unread.extend(marks.view.unread_lines());
            }
        }
        if !unread.is_empty() {
            document.heading("Could not be read");
            document.lines(unread);
        }
        document
    }
}

impl Output for Batch {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Json => {
                for file in &self.files {
                    match file {
                        Ok(marks) => json::write(marks, out)?,
                        Err(failure) => json::write(failure, out)?,
                    }
                }
                Ok(())
            }
            Format::Csv => format.write(&self.rows(true), out),
            _ => format.write(&self.document(), out),
        }
    }
}
