//! Syntax trees as nested JSON objects, however deep they are.
//!
//! Serde nests by recursion, and a tree can be a million levels deep. So there are two ways out.
//! For any serializer, a tree recurses down to [`DEEPEST`] and is refused below that. For our own
//! JSON writer, it steps out of serde: it leaves itself in a [`Handover`], and the writer's
//! formatter picks it up and writes its nodes in a loop.

use std::cell::Cell;
use std::io::{self, Write};

use serde::ser::{Error, SerializeMap};
use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use super::{Lazy, Name};
use crate::grammar::{Cursor, Place, TerminalId};
use crate::parse::{Label, Parse, Tree};
use crate::render::Names;

/// The levels that fit with ease on a thread's usual stack of 2 MiB, even in a debug build.
const DEEPEST: u32 = 400;

/// What the leaves of a tree are the tokens of.
#[derive(Clone, Copy)]
pub(super) enum Leaves<'a> {
    Sentence(&'a [TerminalId]),
    Input(&'a Parse),
}

#[derive(Clone, Copy)]
pub(super) struct TreeJson<'a> {
    pub names: &'a Names<'a>,
    pub tree: &'a Tree,
    pub leaves: Leaves<'a>,
    /// Given when [`Handover::write`] is what serializes it.
    pub handover: Option<&'a Handover<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Leaf<'a> {
    Terminal { token: Name<'a> },
    Token { token: Name<'a>, text: &'a str, line: usize, column: usize },
    Missing { error: bool, missing: Name<'a> },
}

/// A node with children has one more member, which is its `rule` or else `error`.
enum Node<'a> {
    Leaf(Leaf<'a>),
    Rule(&'a str),
    Error,
}

impl<'a> TreeJson<'a> {
    /// `place` tells where a token of an input starts.
    fn node(&self, label: Label, place: impl FnOnce(&'a Parse, usize) -> Place) -> Node<'a> {
        let names = self.names;
        match label {
            Label::Rule(rule) => Node::Rule(names.grammar.name(rule)),
            Label::Error => Node::Error,
            Label::Missing(terminal) => {
                Node::Leaf(Leaf::Missing { error: true, missing: names.json(terminal) })
            }
            Label::Token(index) => Node::Leaf(self.token(index, place)),
        }
    }

    fn token(&self, index: u32, place: impl FnOnce(&'a Parse, usize) -> Place) -> Leaf<'a> {
        let names = self.names;
        match self.leaves {
            Leaves::Sentence(sentence) => {
                Leaf::Terminal { token: names.json(names.leaf(sentence, index)) }
            }
            Leaves::Input(parse) => {
                let (terminal, text) = parse.token(index as usize);
                let Place { line, column } = place(parse, index as usize);
                let token = terminal.map_or(Some(text), |terminal| names.json(terminal));
                Leaf::Token { token, text, line, column }
            }
        }
    }

    /// Walks the nodes in preorder. `open` counts the lists of children that are not yet closed.
    fn write_in_a_loop<W: Write + ?Sized>(&self, out: &mut W) -> io::Result<()> {
        let mut open = 0;
        let mut is_first_child = true;
        let mut cursor = None;
        let mut place = |parse: &'a Parse, index| {
            cursor.get_or_insert_with(|| Cursor::new(&parse.source)).place(parse.span(index))
        };
        for node in self.tree.nodes() {
            for _ in node.depth..open {
                out.write_all(b"]}")?;
            }
            if !is_first_child || node.depth < open {
                out.write_all(b",")?;
            }
            open = node.depth;
            is_first_child = false;
            match self.node(node.label, &mut place) {
                Node::Leaf(leaf) => {
                    serde_json::to_writer(&mut *out, &leaf)?;
                    continue;
                }
                Node::Rule(name) => {
                    out.write_all(br#"{"rule":"#)?;
                    serde_json::to_writer(&mut *out, name)?;
                }
                Node::Error => out.write_all(br#"{"error":true"#)?,
            }
            out.write_all(br#","children":["#)?;
            open += 1;
            is_first_child = true;
        }
        for _ in 0..open {
            out.write_all(b"]}")?;
        }
        Ok(())
    }
}

impl Serialize for TreeJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(handover) = self.handover {
            handover.0.set(Some(*self));
            return serializer.serialize_bytes(&[]);
        }
        if self.tree.nodes().iter().any(|node| node.depth > DEEPEST) {
            return Err(S::Error::custom(format!(
                "a syntax tree is deeper than the limit of {DEEPEST} levels for a serializer; \
                 Output::write gives JSON of any depth"
            )));
        }
        Subtree { tree: *self, ends: &self.tree.ends(), root: 0 }.serialize(serializer)
    }
}

struct Subtree<'a, 'e> {
    tree: TreeJson<'a>,
    ends: &'e [usize],
    root: usize,
}

impl Serialize for Subtree<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let rule = match self.tree.node(self.tree.tree.nodes()[self.root].label, Parse::place) {
            Node::Leaf(leaf) => return leaf.serialize(serializer),
            Node::Rule(name) => Some(name),
            Node::Error => None,
        };
        let mut object = serializer.serialize_map(Some(2))?;
        match rule {
            Some(name) => object.serialize_entry("rule", name)?,
            None => object.serialize_entry("error", &true)?,
        }
        let children = Tree::children(self.ends, self.root).map(|root| Self { root, ..*self });
        object.serialize_entry("children", &Lazy::new(children))?;
        object.end()
    }
}

/// Where a tree waits for the formatter. The tree announces itself as an empty array of bytes,
/// which nothing else in our JSON is.
#[derive(Default)]
pub(super) struct Handover<'a>(Cell<Option<TreeJson<'a>>>);

impl Handover<'_> {
    /// Writes `value`, whose trees have been given this handover, on one line.
    pub fn write(&self, value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
        super::write_with(self, value, out)
    }
}

impl Formatter for &Handover<'_> {
    fn write_byte_array<W: Write + ?Sized>(&mut self, out: &mut W, _: &[u8]) -> io::Result<()> {
        let tree = self.0.take().ok_or_else(|| io::Error::other("no tree was handed over"))?;
        tree.write_in_a_loop(out)
    }
}
