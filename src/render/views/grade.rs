//! The marks of one file of answers, and the names of questions.

use serde::Serialize;

use super::{View, yes_or_no};
use crate::analysis::Move;
use crate::render::{Document, Names, Table, Text, clip, count};
use crate::teach::grade::{Key, Member, Notion, Question, Solution, Subject};

/// Columns of a line that is quoted.
const QUOTED_WIDTH: usize = 70;

/// The mark of one answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Item {
    /// In its usual spelling, such as `Follow(T)`, however it was typed.
    pub question: String,
    /// Whether the answer is right.
    pub right: bool,
    /// The members that the set lacks. The end of input is `None`.
    pub missing: Vec<Option<String>>,
    /// Those that it should not have. The empty string is `ε`.
    pub extra: Vec<Option<String>>,
    /// The line of the answer, from 1; `None` for a question that the file leaves out.
    pub line: Option<usize>,
    /// Whether no answer is given.
    pub blank: bool,
    /// Why the answer is wrong. A large set has reasons for its first few mistakes only.
    pub reasons: Vec<Reason>,
    /// What is wrong, in a few words.
    #[serde(skip)]
    pub(crate) summary: String,
}

/// The reason for one mistake.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reason {
    /// What holds, such as `) is in Follow(T)`.
    pub claim: String,
    /// The steps that show it.
    pub steps: Vec<String>,
}

/// A line that gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Line {
    /// Its number, from 1.
    pub line: usize,
    /// Where its text starts, from 1.
    pub column: usize,
    /// The line as it was typed.
    pub text: String,
    /// Why it gave no answer.
    pub message: String,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct GradeView {
    pub file: String,
    pub right: usize,
    pub total: usize,
    pub items: Vec<Item>,
    pub unread: Vec<Line>,
    pub passed_over: Vec<Line>,
    pub student: Option<String>,
    pub grammar: String,
}

/// Writes questions and answers as an answer file has them.
pub(crate) struct QuestionNames<'a> {
    pub key: &'a Key,
    /// Of the grammar's own network.
    pub machines: Names<'a>,
    /// These have the helper rules of the BNF expansion too.
    pub symbols: Names<'a>,
}

impl<'a> QuestionNames<'a> {
    pub fn new(key: &'a Key) -> Self {
        let symbols = Names::new(key.with_helpers().network());
        Self { key, machines: Names::new(key.analysis.network()), symbols }
    }

    pub fn subject(&self, subject: &Subject) -> Text {
        match subject {
            Subject::Symbols(symbols) => self.symbols.symbols(symbols).into(),
            Subject::State(state) => self.machines.state(*state),
        }
    }

    pub fn question(&self, question: &Question) -> Text {
        let call = |name: &str, argument: Text| Text::from(name).then("(").then(argument).then(")");
        match question {
            Question::NullableRules => "Nullable".into(),
            Question::Nullable(subject) => call("Nullable", self.subject(subject)),
            Question::First(subject @ Subject::State(_)) => call("Ini", self.subject(subject)),
            Question::First(subject) => call("First", self.subject(subject)),
            Question::Follow(rule) => call("Follow", self.symbols.symbol(*rule).into()),
            Question::Predict(index) => {
                let production = self.key.classical.as_ref().map(|it| &it.productions[*index]);
                let text = production.map(|production| self.symbols.production(production));
                call("Predict", text.unwrap_or_default().into())
            }
            Question::Guide(state, Move::Return) => call("Gui", self.machines.state(*state)),
            Question::Guide(state, Move::Shift(arc) | Move::Call(arc)) => {
                let symbol = self.machines.symbol(self.machines.network.arc(*arc).symbol);
                call("Gui", self.machines.state(*state).then(", ").then(symbol))
            }
            Question::Ll1(Notion::Network) => "LL(1)".into(),
            Question::Ll1(Notion::Productions) => "LL(1) as BNF".into(),
        }
    }

    pub fn member(&self, member: &Member) -> String {
        match member {
            Member::Token(token) => self.symbols.symbol(*token),
            Member::Rule(rule) => self.symbols.symbol(*rule),
            Member::Empty => "ε".to_owned(),
            Member::Unknown(word) => word.clone(),
        }
    }

    pub fn list<'m>(&self, members: impl IntoIterator<Item = &'m Member>) -> String {
        members.into_iter().map(|member| self.member(member)).collect::<Vec<_>>().join(", ")
    }

    pub fn solution(&self, question: &Question) -> String {
        match self.key.solution(question) {
            Solution::YesOrNo(is_yes) => yes_or_no(is_yes).to_owned(),
            Solution::Set(members) => format!("{{{}}}", self.list(&members)),
        }
    }
}

impl GradeView {
    pub fn is_all_right(&self) -> bool {
        self.total > 0 && self.right == self.total && self.unread.is_empty()
    }

    fn verdict(&self) -> String {
        let score = match self.total {
            0 => "no answer was found".to_owned(),
            total => format!("{} of {total} right", self.right),
        };
        match self.unread.len() {
            0 => format!("{}: {score}", self.file),
            some => format!("{}: {score}; {} could not be read", self.file, count(some, "line")),
        }
    }

    /// Each line with its place, and the reason under it.
    pub fn unread_lines(&self) -> Vec<String> {
        let lines =
            self.unread.iter().flat_map(|it| [self.quoted(it), format!("  {}", it.message)]);
        lines.collect()
    }

    fn quoted(&self, line: &Line) -> String {
        format!("{}:{}:{}: {}", self.file, line.line, line.column, clip(&line.text, QUOTED_WIDTH))
    }

    /// It borrows nothing, so that a batch can keep it.
    pub fn whole(&self) -> Document<'static> {
        let mut document = Document::default();
        document.verdict(self.is_all_right(), self.verdict());
        let mut table = Table::new(["Line", "Question", "Mark"]);
        for item in &self.items {
            let line = item.line.map_or(String::new(), |line| line.to_string());
            let mark = Text::from(item.summary.as_str()).marked(!item.right);
            table.row([line.into(), item.question.as_str().into(), mark]);
        }
        if !self.items.is_empty() {
            document.table(table);
        }
        for reason in self.items.iter().flat_map(|item| &item.reasons) {
            document.heading(&reason.claim);
            document.lines(reason.steps.clone());
        }
        if !self.unread.is_empty() {
            document.heading("Could not be read");
            document.lines(self.unread_lines());
        }
        if !self.passed_over.is_empty() {
            document.heading("Taken for prose, and not marked");
            document.lines(self.passed_over.iter().map(|line| self.quoted(line)).collect());
        }
        document
    }
}

impl View for GradeView {
    fn document(&self) -> Document<'_> {
        self.whole()
    }
}

/// One row for each file. A file that could not be marked has its name and the reason.
/// Only a spreadsheet has room to list the wrong questions.
pub(crate) fn class_table<'a>(
    files: impl Iterator<Item = Result<&'a GradeView, (&'a str, String)>>,
    lists_wrong: bool,
) -> Table {
    let mut table = Table::new(["File", "Student", "Grammar", "Right", "Total", "Note", "Wrong"]);
    for file in files {
        let view = match file {
            Ok(view) => view,
            Err((file, reason)) => {
                table.row([file, "", "", "", "", &reason, ""]);
                continue;
            }
        };
        let wrong: Vec<&str> = view
            .items
            .iter()
            .filter(|item| !item.right)
            .map(|item| item.question.as_str())
            .collect();
        let unread: Vec<String> = view.unread.iter().map(|line| line.line.to_string()).collect();
        let note = match (&unread[..], view.total) {
            ([], 0) => "no answer was found".to_owned(),
            ([], _) => String::new(),
            ([only], _) => format!("line {only} could not be read"),
            (several, _) => format!("lines {} could not be read", several.join(", ")),
        };
        table.row([
            view.file.clone(),
            view.student.clone().unwrap_or_default(),
            view.grammar.clone(),
            view.right.to_string(),
            view.total.to_string(),
            note,
            if lists_wrong { wrong.join(", ") } else { String::new() },
        ]);
    }
    if lists_wrong { table } else { table.without_empty_end().without_empty_end() }
}
