//! What a command has to show, before it is given a format.

use std::ops::Range;

use crate::parse::Label;

/// A line of text in which states such as `1_E` are known, so that they can be set as subscripts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    plain: String,
    /// Each covers an underscore and what it lowers.
    subscripts: Vec<Range<u32>>,
    /// Whether it shows a conflict. The text says so too, so colour only adds to it.
    pub is_marked: bool,
}

impl Text {
    pub fn push(&mut self, text: &str) {
        self.plain.push_str(text);
    }

    pub fn push_lowered(&mut self, text: &str) {
        let start = self.plain.len() as u32;
        self.plain.push('_');
        self.plain.push_str(text);
        self.subscripts.push(start..self.plain.len() as u32);
    }

    pub fn append(&mut self, other: &Text) {
        let shift = self.plain.len() as u32;
        self.plain.push_str(&other.plain);
        self.subscripts
            .extend(other.subscripts.iter().map(|range| range.start + shift..range.end + shift));
    }

    pub fn then(mut self, other: impl Into<Text>) -> Self {
        self.append(&other.into());
        self
    }

    pub fn marked(self, is_marked: bool) -> Self {
        Self { is_marked, ..self }
    }

    pub fn plain(&self) -> &str {
        &self.plain
    }

    /// Escapes each part, and puts `around` each subscript.
    pub fn escaped(&self, escape: impl Fn(&str) -> String, around: [&str; 2]) -> String {
        let (mut out, mut done) = (String::new(), 0);
        for range in &self.subscripts {
            let (start, end) = (range.start as usize, range.end as usize);
            out.extend([
                &escape(&self.plain[done..start]),
                around[0],
                &escape(&self.plain[start + 1..end]),
                around[1],
            ]);
            done = end;
        }
        out + &escape(&self.plain[done..])
    }
}

impl From<String> for Text {
    fn from(plain: String) -> Self {
        Self { plain, ..Self::default() }
    }
}

impl From<&str> for Text {
    fn from(plain: &str) -> Self {
        plain.to_owned().into()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Text>>,
    /// The rows that start a new group, in order.
    pub breaks: Vec<usize>,
}

impl Table {
    pub fn new<S: Into<String>>(header: impl IntoIterator<Item = S>) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    pub fn row<T: Into<Text>>(&mut self, cells: impl IntoIterator<Item = T>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }

    pub fn start_group(&mut self) {
        self.breaks.extend((!self.rows.is_empty()).then_some(self.rows.len()));
    }

    pub fn starts_group(&self, row: usize) -> bool {
        self.breaks.binary_search(&row).is_ok()
    }

    /// Drops the last column if no row uses it.
    pub fn without_empty_end(mut self) -> Self {
        if self.rows.iter().all(|row| row.last().is_some_and(|cell| cell.plain.is_empty())) {
            self.header.pop();
            self.rows.iter_mut().for_each(|row| row.truncate(self.header.len()));
        }
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Good,
    Bad,
}

/// A node of a syntax tree, in preorder.
#[derive(Clone, Debug)]
pub(crate) struct TreeLine {
    pub depth: usize,
    pub text: String,
    pub label: Label,
}

#[derive(Clone, Debug)]
pub(crate) enum Block {
    Verdict(Tone, String),
    Heading(String),
    Paragraph(String),
    /// Lines whose columns must stay aligned.
    Lines(Vec<String>),
    Table(Table),
    Tree(Vec<TreeLine>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    pub blocks: Vec<Block>,
}

impl Document {
    pub fn verdict(&mut self, is_good: bool, text: impl Into<String>) {
        self.blocks.push(Block::Verdict(if is_good { Tone::Good } else { Tone::Bad }, text.into()));
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading(text.into()));
    }

    pub fn paragraph(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    pub fn lines(&mut self, lines: Vec<String>) {
        self.blocks.push(Block::Lines(lines));
    }

    pub fn table(&mut self, table: Table) {
        self.blocks.push(Block::Table(table));
    }

    pub fn append(&mut self, other: Document) {
        self.blocks.extend(other.blocks);
    }
}
