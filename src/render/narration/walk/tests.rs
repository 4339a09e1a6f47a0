use std::sync::Arc;

use super::*;
use crate::grammar::{Budget, Remedy, Source, Wording};
use crate::parse::{Detail, Method, ParseOptions, Parser};
use crate::testing::{self, analyze, spell};

struct Plain;

impl Wording for Plain {
    fn name(&self, _: &Remedy) -> String {
        "an option".to_owned()
    }
}

/// Only a real choice is asked, it has one right answer, and every mark is on a line that shows.
fn check(walk: &Walk, frame: &Frame, action: Action) {
    if frame.question.is_some() {
        assert!(frame.offers.len() > 1);
        let right = (0..frame.offers.len()).filter(|&at| frame.offers[at].objection.is_none());
        assert_eq!(right.collect::<Vec<_>>(), [frame.answer.chosen.unwrap()]);
    }
    for mark in &frame.answer.marks {
        let is_last = mark.column + 1 == frame.columns.len();
        let all = walk.column(frame.columns[mark.column]).lines.len();
        assert!(mark.line < frame.newest.filter(|_| is_last).map_or(all, |newest| newest + 1));
    }
    if matches!(action, Action::Reduce(..) | Action::Shift(_) | Action::AddPair(_)) {
        assert!(frame.answer.marks.iter().any(|mark| mark.role == Role::Subject));
    }
}

#[test]
fn every_frame_of_every_method_is_whole() {
    let mut questions = [0; Method::NAMES.len()];
    let analyses = testing::random_grammars(40).map(analyze).map(Arc::new);
    for analysis in analyses.filter(|analysis| analysis.unproductive().next().is_none()) {
        for (_, method) in Method::NAMES {
            let options =
                ParseOptions { method: Some(method), trees: 1, ..ParseOptions::default() };
            let Ok(parser) = Parser::within(analysis.clone(), &options, &Budget::of(20_000)) else {
                continue;
            };
            for input in testing::all_strings(analysis.grammar(), 2) {
                let source = Source::new("input", spell(analysis.grammar(), &input));
                let parse = parser.parse_source(source, Detail::Steps).unwrap();
                let narrator = &Narrator::new(&parser, &parse, &Plain);
                let walk =
                    Walk { narrator, trace: parse.run.trace.as_ref().unwrap(), most_offers: 2 };
                for (index, step) in walk.trace.steps.iter().enumerate().take(60) {
                    let frame = walk.frame(index);
                    check(&walk, &frame, step.action);
                    questions[method as usize] += usize::from(frame.question.is_some());
                }
            }
        }
    }
    assert!(questions.iter().all(|&asked| asked > 0), "{questions:?}");
}
