//! Works one exercise out, with the jobs that a student would run.

use crate::analysis::lr::{LrMethod, LrTable};
use crate::api::check::{self, Check};
use crate::api::host::stop_if_cancelled;
use crate::api::parse::{self, Input, Parsed};
use crate::api::search::monitored;
use crate::api::{Format, Host, Loaded, Search, net, table};
use crate::grammar::{Diagnostic, Error};
use crate::lexer::Lexer;
use crate::parse::Method;
use crate::render::picture::kinds::{self, Detail};
use crate::render::picture::{Graph, Layout, Layouts};
use crate::render::views::View;
use crate::render::views::exercise::{ExerciseView, Working, ambiguity};
use crate::render::views::sentences::SentencesView;
use crate::render::{Block, Document, Names};
use crate::teach::exercise::{Class, sentence_to_trace};
use crate::teach::grade::Key;

pub(super) struct Exercise {
    pub name: String,
    pub grammar: Loaded,
    pub is_invented: bool,
    /// The class that a further question is about.
    pub class: Option<Class>,
    /// The teacher's choice of an input to trace.
    pub input: Option<String>,
}

impl Exercise {
    /// The name and the text of each of its files.
    pub fn files(&self, format: Format, host: &dyn Host) -> Result<Vec<(String, String)>, Error> {
        let name = &self.name;
        let analysis = self.grammar.analysis();
        let key = Key::new(analysis.clone())?;
        let traced = self.traced(host)?;
        let input = traced.as_ref().map(|(input, _)| input.as_str());
        let view = ExerciseView {
            name,
            key: &key,
            is_invented: self.is_invented,
            class: self.class,
            input,
            method: traced.as_ref().map(|(_, parsed)| parsed.parser().method()),
        };

        let check = self.check(None, host)?;
        let parse_view = traced.as_ref().map(|(_, parsed)| parsed.view());
        let pilot = match self.class {
            Some(Class::LeftRecursive | Class::ElrNotLl1) => {
                let most = analysis.grammar().limits.states;
                Some(table::lr_view(monitored(host, |job| {
                    LrTable::within(analysis, LrMethod::Elr, most, job)
                })??))
            }
            _ => None,
        };
        let further = match self.class {
            Some(Class::Ll2) => Some(self.long_guides(host)?),
            Some(Class::Ambiguous) => {
                let sentences =
                    check.view.review.explanations.iter().filter_map(|it| it.ambiguous.as_ref());
                let shortest = sentences.min_by_key(|sentence| sentence.len());
                shortest.map(|sentence| ambiguity(&Names::new(analysis.network()), sentence))
            }
            _ => pilot.as_ref().map(View::document),
        };
        let working = Working {
            pictures: self.pictures(Detail::Full)?,
            verdict: check.verdict(),
            faults: check.view.faults(),
            trace: parse_view.as_ref().map(|view| without_verdict(view.document())),
            further,
        };

        let mut files = vec![(format!("{name}.ebnf"), analysis.grammar().source.text().to_owned())];
        files.extend(
            view.sheet(self.pictures(Detail::Bare)?).files(&format!("{name}-sheet"), format),
        );
        files.extend(view.solution(working).files(&format!("{name}-solution"), format));
        files.push((format!("{name}-answers.txt"), view.blank_answers()));
        Ok(files)
    }

    fn check(&self, k: Option<usize>, host: &dyn Host) -> Result<Check, Error> {
        let request =
            check::Request { search: Search { k, ..Search::default() }, ..Default::default() };
        check::run(&self.grammar, &request, host)
    }

    /// The verdict for two tokens, and the guide sets of that length.
    fn long_guides(&self, host: &dyn Host) -> Result<Document<'static>, Error> {
        let mut request = net::Request::default();
        request.search.k = Some(2);
        let mut document =
            Document::of_paragraph("The grammar is strong LL(2), so the least k is 2.");
        document.table(net::run(&self.grammar, &request, host)?.view.table());
        Ok(document)
    }

    /// The input and its parse. A grammar with no short sentence that can be typed has none.
    fn traced(&self, host: &dyn Host) -> Result<Option<(String, Parsed)>, Error> {
        let analysis = self.grammar.analysis();
        let input = match (&self.input, monitored(host, |job| sentence_to_trace(analysis, job))?) {
            (Some(input), _) => input.clone(),
            (None, Some(sentence)) => {
                let samples = Some(Lexer::new(analysis.grammar())?.samples()?);
                SentencesView { analysis: analysis.clone(), list: Vec::new(), samples }
                    .text(&sentence)
            }
            (None, None) => return Ok(None),
        };
        let parsed = self.parse(&input, host)?;
        match (parsed.parse().is_accepted(), &self.input) {
            (true, _) => Ok(Some((input, parsed))),
            (false, None) => Ok(None),
            (false, Some(_)) => {
                Err(Error::new(parsed.parse().source.clone(), parsed.view().diagnostics()))
            }
        }
    }

    /// Parses with a stack of states where that can be done, and with Earley's recognizer otherwise.
    fn parse(&self, input: &str, host: &dyn Host) -> Result<Parsed, Error> {
        let parse_by = |method: Option<Method>| {
            let request = parse::Request {
                method,
                trace: true,
                tree: true,
                max_trees: 2,
                ..Default::default()
            };
            parse::run(&self.grammar, &request, Input::text(input), host)
        };
        let parsed = parse_by(None)?;
        if parsed.parser().method() == Method::Deterministic || !parsed.parse().is_accepted() {
            return Ok(parsed);
        }
        // Backtracking refuses left recursion, and gives up where it takes too many steps.
        let backtracked = parse_by(Some(Method::Backtrack));
        stop_if_cancelled(host)?;
        backtracked.or_else(|_| parse_by(Some(Method::Earley)))
    }

    /// Always in the built-in layout, so that a sheet is the same on every machine.
    fn pictures(&self, detail: Detail) -> Result<Vec<(Graph, Layout)>, Diagnostic> {
        let analysis = self.grammar.analysis();
        let names = Names::new(analysis.network());
        let graphs: Vec<Graph> = names
            .grammar
            .rules()
            .map(|rule| kinds::machine(analysis, &names, rule, detail))
            .collect();
        let layouts = Layouts::default().of(&graphs, |_| None);
        let mut pictures = Vec::new();
        for (graph, layout) in graphs.into_iter().zip(layouts) {
            let layout =
                layout.map_err(|reason| Diagnostic::limit(format!("{}: {reason}", graph.title)))?;
            pictures.push((graph, layout));
        }
        Ok(pictures)
    }
}

/// The verdict of a parse names the method, which is no part of the exercise.
fn without_verdict(mut document: Document) -> Document {
    document.blocks.retain(|block| !matches!(block, Block::Verdict(..)));
    document
}
