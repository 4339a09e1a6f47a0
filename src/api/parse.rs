//! Recognizing an input, with its trace, trees or derivation.

use std::io::{self, Write};
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::host::stop_if_cancelled;
pub use super::input::Input;
use super::{Format, Host, Loaded, Messages, Output, Search, table};
use crate::grammar::{Error, Wording};
use crate::parse::{Detail, Engine, Method, Parse, ParseOptions, Parser, Tree, TreeCount};
use crate::render::narration::Narrator;
use crate::render::picture::{dot, svg, tree_layout};
use crate::render::views::View;
use crate::render::views::parse::ParseView;

/// The largest trees of an ambiguous input that are given without being asked for: their nodes,
/// and the bytes of an input that is worth parsing again for them.
const LARGEST_UNASKED_TREE: usize = 200;
const LONGEST_INPUT_FOR_THEM: usize = 2000;

/// How to parse, and what to show of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// By default, the deterministic recognizer where it applies and Earley's otherwise.
    pub method: Option<Method>,
    /// How far the deterministic recognizer may look ahead.
    pub search: Search,
    /// Settle conflicts in favour of consuming input, and then of the earlier alternative.
    pub greedy: bool,
    /// Show the method's own trace: each step, or for Earley's recognizer its vector.
    pub trace: bool,
    /// Record steps whatever the method, as the stepper of a report needs.
    pub steps: bool,
    /// Show the syntax trees.
    pub tree: bool,
    /// Show them with their chains of single children collapsed.
    pub compact: bool,
    /// Show them in any case if the input is short and ambiguous.
    pub tree_if_ambiguous: bool,
    /// The most trees, or derivations, to show of an ambiguous input; 3 by default.
    pub max_trees: usize,
    /// Show the leftmost derivation, or the rightmost for a bottom-up method.
    pub derivation: bool,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            method: None,
            search: Search::default(),
            greedy: false,
            trace: false,
            steps: false,
            tree: false,
            compact: false,
            tree_if_ambiguous: false,
            max_trees: 3,
            derivation: false,
        }
    }
}

impl Request {
    fn shows_trees(&self) -> bool {
        self.tree || self.compact
    }

    /// With none, recognition is much faster.
    fn trees_to_build(&self) -> usize {
        if self.shows_trees() || self.derivation {
            self.max_trees
        } else if self.steps {
            // A page shows a second tree beside the stepper's.
            2
        } else {
            0
        }
    }

    fn detail(&self) -> Detail {
        match (self.steps, self.trace) {
            (true, _) => Detail::Steps,
            (false, true) => Detail::Trace,
            (false, false) => Detail::Nothing,
        }
    }
}

/// Parses one input. A rejection is a result, not an error.
///
/// # Errors
/// Those of [`Recognizer::new`] and of [`Recognizer::parse`].
pub fn run(
    grammar: &Loaded,
    request: &Request,
    input: Input,
    host: &dyn Host,
) -> Result<Parsed, Error> {
    Recognizer::new(grammar, request, host)?.parse(input, host)
}

/// The first half of [`run`], for a front end that would refuse a grammar before it waits for the
/// input.
pub struct Recognizer {
    parser: Parser,
    request: Request,
    notes: Messages,
}

impl Recognizer {
    /// Builds the lexer and whatever the method needs.
    ///
    /// # Errors
    /// The method cannot take the grammar, a limit is passed, or the host has cancelled the job.
    pub fn new(grammar: &Loaded, request: &Request, host: &dyn Host) -> Result<Self, Error> {
        let options = ParseOptions {
            method: request.method,
            k: request.search.k,
            greedy: request.greedy,
            trees: request.trees_to_build(),
        };
        let analysis = grammar.analysis().clone();
        let parser =
            request.search.run(host, |budget| Parser::within(analysis, &options, budget))??;
        let mut notes = match &parser.engine {
            Engine::ShiftReduce(table) => table::mended_machines(table),
            _ => Vec::new(),
        };
        notes.extend(parser.unapplied_precedence());
        Ok(Self { parser, request: request.clone(), notes: grammar.as_warnings(notes) })
    }

    /// Why a trace has a state that the user may not expect.
    pub fn notes(&self) -> &Messages {
        &self.notes
    }

    /// Parses the input.
    ///
    /// # Errors
    /// The input or the work on it passes a limit, or the host has cancelled the job.
    pub fn parse(mut self, input: Input, host: &dyn Host) -> Result<Parsed, Error> {
        let source = input.fitted_to(&self.parser.lexer);
        let mut parse = self.parser.parse_source(source, self.request.detail())?;
        if let Some(with_trees) = self.unasked_trees(&parse) {
            parse = with_trees;
            self.request.tree = true;
        }
        stop_if_cancelled(host)?;
        let compact_trees =
            self.request.compact.then(|| parse.trees().iter().map(Tree::compact).collect());
        Ok(Parsed { recognizer: self, parse, compact_trees, wording: host.wording() })
    }

    /// Parses a short ambiguous input again, for trees that are small enough to show.
    fn unasked_trees(&mut self, parse: &Parse) -> Option<Parse> {
        let is_wanted = self.request.tree_if_ambiguous && !self.request.shows_trees();
        let is_ambiguous = parse.run.tree_count.is_some_and(|count| count != TreeCount::Exactly(1));
        if !is_wanted || !is_ambiguous || parse.source.text().len() > LONGEST_INPUT_FOR_THEM {
            return None;
        }
        self.parser.trees = self.request.max_trees;
        let again =
            self.parser.parse_source((*parse.source).clone(), self.request.detail()).ok()?;
        let is_small = again.trees().iter().all(|tree| tree.nodes().len() <= LARGEST_UNASKED_TREE);
        is_small.then_some(again)
    }
}

/// The outcome of a parse. Beside the usual formats, its trees have SVG and DOT.
///
/// [`Output::write`] takes a tree of any depth. `Serialize` has to recurse, and gives an error for
/// a tree of more than 400 levels.
pub struct Parsed {
    recognizer: Recognizer,
    parse: Parse,
    compact_trees: Option<Vec<Tree>>,
    wording: Arc<dyn Wording>,
}

impl Parsed {
    /// The verdict, the mistakes and the tokens.
    pub fn parse(&self) -> &Parse {
        &self.parse
    }

    /// The method that was used, and the grammar that the trees refer to.
    pub fn parser(&self) -> &Parser {
        &self.recognizer.parser
    }

    /// The trees that are shown.
    pub fn trees(&self) -> &[Tree] {
        match &self.compact_trees {
            Some(compact) => compact,
            None if self.recognizer.request.tree => self.parse.trees(),
            None => &[],
        }
    }

    /// The mistakes in words, each with the edit that let the parse go on.
    pub fn errors(&self) -> Messages {
        let mistakes = Error::new(self.parse.source.clone(), self.view().diagnostics());
        Messages::of_error(&mistakes, self.wording.clone())
    }

    /// As [`Recognizer::notes`].
    pub fn notes(&self) -> &Messages {
        &self.recognizer.notes
    }

    pub(crate) fn view(&self) -> ParseView<'_> {
        ParseView {
            narrator: Narrator::new(self.parser(), &self.parse, &*self.wording),
            trees: self.trees(),
            shows_derivation: self.recognizer.request.derivation,
        }
    }
}

impl Serialize for Parsed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.view().serialize(serializer)
    }
}

impl Output for Parsed {
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let view = self.view();
        match format {
            Format::Dot => {
                out.write_all(dot::write(&view.graphs(), view.trees.len() > 1).as_bytes())
            }
            Format::Svg => {
                let drawings: Vec<_> = view
                    .graphs()
                    .iter()
                    .map(|graph| svg::draw(graph, &tree_layout(graph)))
                    .collect();
                out.write_all(svg::file(&drawings).as_bytes())
            }
            _ => view.write(format, out),
        }
    }
}
