//! What a job has to show, before it is given a format.

use std::borrow::Cow;
use std::ops::Range;

use crate::parse::{Label, Tree};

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

    /// What is lowered, without the underscores.
    pub fn subscripts(&self) -> impl Iterator<Item = &str> {
        self.subscripts
            .iter()
            .map(|range| &self.plain[range.start as usize + 1..range.end as usize])
    }

    /// Lines of at most `width` characters, where the words allow. A subscript is never broken.
    pub fn wrapped(&self, width: usize) -> Vec<Text> {
        let is_lowered = |at: usize| self.subscripts.iter().any(|it| it.contains(&(at as u32)));
        let spaces = self.plain.match_indices(' ').map(|(at, _)| at).filter(|&at| !is_lowered(at));
        let mut lines = Vec::new();
        let mut line = 0..0;
        for end in spaces.chain([self.plain.len()]) {
            if !line.is_empty() && self.plain[line.start..end].chars().count() > width {
                lines.push(self.part(line.clone()));
                line.start = line.end + 1;
            }
            line.end = end;
        }
        lines.push(self.part(line));
        lines
    }

    fn part(&self, bytes: Range<usize>) -> Text {
        let shift = bytes.start as u32;
        let inside = self.subscripts.iter().filter(|it| bytes.contains(&(it.start as usize)));
        Text {
            subscripts: inside.map(|range| range.start - shift..range.end - shift).collect(),
            plain: self.plain[bytes].to_owned(),
            is_marked: self.is_marked,
        }
    }

    /// Escapes each part, and puts `around` each subscript.
    pub fn escaped(&self, escape: impl Fn(&str) -> String, around: [&str; 2]) -> String {
        let mut out = String::new();
        let mut done = 0;
        for range in &self.subscripts {
            let underscore = range.start as usize;
            out += &escape(&self.plain[done..underscore]);
            done = range.end as usize;
            out.extend([around[0], &escape(&self.plain[underscore + 1..done]), around[1]]);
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

/// A table as the formats read it. One that can be huge makes each row when it is asked for.
pub(crate) trait Grid {
    fn header(&self) -> Vec<String>;

    /// May be called several times. No row has more cells than the header.
    fn rows(&self) -> Box<dyn Iterator<Item = Row<'_>> + '_>;

    /// The rows for a program to read: one for each record, where a person gets several.
    fn records(&self) -> Box<dyn Iterator<Item = Row<'_>> + '_> {
        self.rows()
    }
}

pub(crate) struct Row<'a> {
    pub cells: Cow<'a, [Text]>,
    /// Whether a gap or a rule sets it off from the row above.
    pub starts_group: bool,
}

/// A [`Grid`] that holds its rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    header: Vec<String>,
    pub rows: Vec<Vec<Text>>,
    /// The rows that start a new group, in order.
    breaks: Vec<usize>,
}

impl Table {
    pub fn new<S: Into<String>>(header: impl IntoIterator<Item = S>) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    pub fn row<T: Into<Text>>(&mut self, cells: impl IntoIterator<Item = T>) {
        self.rows.push(cells.into_iter().map(Into::into).collect());
    }

    pub fn start_group(&mut self) {
        if !self.rows.is_empty() {
            self.breaks.push(self.rows.len());
        }
    }

    /// Drops the last column if no row uses it.
    pub fn without_empty_end(mut self) -> Self {
        if self.rows.iter().all(|row| row.last().is_some_and(|cell| cell.plain.is_empty())) {
            self.header.pop();
            for row in &mut self.rows {
                row.truncate(self.header.len());
            }
        }
        self
    }
}

impl Grid for Table {
    fn header(&self) -> Vec<String> {
        self.header.clone()
    }

    fn rows(&self) -> Box<dyn Iterator<Item = Row<'_>> + '_> {
        Box::new(self.rows.iter().enumerate().map(|(index, cells)| Row {
            cells: Cow::Borrowed(cells),
            starts_group: self.breaks.binary_search(&index).is_ok(),
        }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Good,
    Bad,
}

/// A node of a syntax tree, with its text.
#[derive(Clone, Debug)]
pub(crate) struct TreeLine {
    pub depth: usize,
    pub text: String,
    pub label: Label,
}

/// A syntax tree, whose nodes get their texts only as they are written.
pub(crate) struct TreeBlock<'a> {
    pub tree: &'a Tree,
    pub text: Box<dyn Fn(Label) -> String + 'a>,
}

impl TreeBlock<'_> {
    /// The depth and the label of each node in preorder. A rule that matched nothing gets a leaf
    /// with no label, which stands for ε.
    pub fn shape(&self) -> impl DoubleEndedIterator<Item = (usize, Option<Label>)> {
        let nodes = self.tree.nodes();
        nodes.iter().enumerate().flat_map(move |(index, node)| {
            let depth = node.depth as usize;
            let is_childless = nodes.get(index + 1).is_none_or(|next| next.depth <= node.depth);
            let is_empty_rule = is_childless && matches!(node.label, Label::Rule(_));
            let with_leaf = [(depth, Some(node.label)), (depth + 1, None)];
            with_leaf.into_iter().take(if is_empty_rule { 2 } else { 1 })
        })
    }

    /// The nodes of [`Self::shape`] with their texts. An ε is set as a token is.
    pub fn lines(&self) -> impl Iterator<Item = TreeLine> {
        self.shape().map(|(depth, label)| match label {
            Some(label) => TreeLine { depth, text: (self.text)(label), label },
            None => TreeLine { depth, text: "ε".to_owned(), label: Label::Token(u32::MAX) },
        })
    }
}

pub(crate) enum Block<'a> {
    Verdict(Tone, String),
    Heading(String),
    Paragraph(String),
    /// Lines whose columns must stay aligned.
    Lines(Vec<String>),
    Table(Box<dyn Grid + 'a>),
    Tree(TreeBlock<'a>),
    /// Two small trees that are to be compared.
    TreePair([Vec<TreeLine>; 2]),
}

/// Blocks in order. Those that can be huge borrow their data.
#[derive(Default)]
pub(crate) struct Document<'a> {
    pub blocks: Vec<Block<'a>>,
}

impl<'a> Document<'a> {
    pub fn of_paragraph(text: impl Into<String>) -> Self {
        Self { blocks: vec![Block::Paragraph(text.into())] }
    }

    pub fn of_table(table: impl Grid + 'a) -> Self {
        Self { blocks: vec![Block::Table(Box::new(table))] }
    }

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

    pub fn table(&mut self, table: impl Grid + 'a) {
        self.blocks.push(Block::Table(Box::new(table)));
    }

    pub fn tree(&mut self, tree: TreeBlock<'a>) {
        self.blocks.push(Block::Tree(tree));
    }

    pub fn tree_pair(&mut self, trees: [Vec<TreeLine>; 2]) {
        self.blocks.push(Block::TreePair(trees));
    }

    pub fn append(&mut self, other: Document<'a>) {
        self.blocks.extend(other.blocks);
    }
}
