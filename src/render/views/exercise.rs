//! The sheet of an exercise, its solution and its blank answer file.

use super::grade::QuestionNames;
use crate::grammar::TerminalId;
use crate::network::Form;
use crate::parse::Method;
use crate::render::handout::{Handout, Part};
use crate::render::picture::{Graph, Layout};
use crate::render::{Document, Names, Table, Text};
use crate::teach::exercise::Class;
use crate::teach::grade::{Key, Question};

const SET_QUESTIONS: [&str; 4] = [
    "Which rules are nullable?",
    "Give First and Follow of each rule. The end of the input is written ⊣.",
    "Give the guide set of each call, which is an arc with a rule on it, and of the return from \
     each final state.",
    "Is the network LL(1)? If it is not, say where and why.",
];
const TRACE_QUESTION: &str = "Trace the recognizer on the input below: give the stack and the move \
    at each step, and the syntax tree. Where several moves fit, take one that leads to acceptance.";
const EARLEY_QUESTION: &str = "Run Earley's recognizer on the input below: give the vector, with \
    the pairs of each set, and a syntax tree.";

pub(crate) struct ExerciseView<'a> {
    pub name: &'a str,
    pub key: &'a Key,
    /// Whether the grammar is one of ours, whose terminals need no quotes.
    pub is_invented: bool,
    /// The class that the last question is about.
    pub class: Option<Class>,
    /// The input to trace.
    pub input: Option<&'a str>,
    /// The recognizer whose trace of it the solution shows.
    pub method: Option<Method>,
}

/// What a solution shows beside the sets.
pub(crate) struct Working<'a> {
    /// The network with its guide sets.
    pub pictures: Vec<(Graph, Layout)>,
    pub verdict: String,
    pub faults: Document<'a>,
    pub trace: Option<Document<'a>>,
    /// The answer to the question about the class.
    pub further: Option<Document<'a>>,
}

/// The title and the text of the question that suits a class.
fn further_question(class: Class) -> Option<(&'static str, &'static str)> {
    match class {
        Class::Ll1 | Class::NotLl1 => None,
        Class::Ll2 => Some((
            "More lookahead",
            "Find the least k for which the grammar is strong LL(k). Give the guide sets of that \
             length wherever one token is not enough.",
        )),
        Class::LeftRecursive | Class::ElrNotLl1 => Some((
            "The pilot",
            "Build the ELR(1) pilot on non-reentrant machines, and say whether the grammar is ELR(1).",
        )),
        Class::Ambiguous => Some((
            "Ambiguity",
            "Is the grammar ambiguous? If it is, give a sentence with two syntax trees.",
        )),
    }
}

/// The answer to the question about ambiguity.
pub(crate) fn ambiguity(names: &Names, sentence: &[TerminalId]) -> Document<'static> {
    let sentence = names.symbols(sentence);
    Document::of_paragraph(format!(
        "It is ambiguous. The conflicts above show two trees of {sentence}."
    ))
}

fn shown(input: &str) -> &str {
    if input.is_empty() { "ε" } else { input }
}

impl ExerciseView<'_> {
    fn is_non_reentrant(&self) -> bool {
        self.key.analysis.network().form == Form::NonReentrant
    }

    /// The grammar, and the heading of the network.
    fn opening(&self, legend: &str) -> Document<'static> {
        let grammar = self.key.analysis.grammar();
        // The rules alone, since a comment between them may give an answer away.
        let spans = grammar.rules.iter().flat_map(|rule| &rule.definitions);
        let rules: Vec<&str> =
            spans.filter_map(|span| grammar.source.text().get(span.range())).collect();
        let mut text = rules.join("\n").replace('\t', "    ");
        let mut reading = format!("The axiom is {}.", grammar.name(grammar.axiom()));
        if self.is_invented {
            text = text.replace('\'', "").replace("->", "→");
            reading += " Small letters are terminals. [x] is an optional x, x* is any number of \
                them, and x+ is at least one.";
        }
        let mut document = Document::default();
        document.heading("Grammar");
        document.lines(text.lines().map(str::to_owned).collect());
        document.paragraph(reading);
        document.heading(if self.is_non_reentrant() {
            "Network, non-reentrant"
        } else {
            "Network"
        });
        document.paragraph(legend);
        document
    }

    pub fn sheet(&self, pictures: Vec<(Graph, Layout)>) -> Handout<'static> {
        let mut document = Document::default();
        document.heading("Questions");
        for (question, number) in SET_QUESTIONS.iter().zip(1..) {
            document.paragraph(format!("{number}. {question}"));
        }
        let mut number = SET_QUESTIONS.len() + 1;
        if let Some(input) = self.input {
            let is_earley = self.method == Some(Method::Earley);
            let question = if is_earley { EARLEY_QUESTION } else { TRACE_QUESTION };
            document.paragraph(format!("{number}. {question}"));
            document.lines(vec![shown(input).to_owned()]);
            number += 1;
        }
        if let Some((_, question)) = self.class.and_then(further_question) {
            document.paragraph(format!("{number}. {question}"));
        }
        document
            .paragraph(format!("Type the sets and the verdict into {}-answers.txt.", self.name));
        let opening = self.opening("Each rule has one machine. A final state has a double circle.");
        let parts = vec![Part::Prose(opening), Part::Pictures(pictures), Part::Prose(document)];
        Handout { title: format!("Exercise {}", self.name), parts }
    }

    pub fn solution<'w>(&self, working: Working<'w>) -> Handout<'w> {
        let mut document = Document::default();
        document.heading("1 to 4. The sets and the verdict");
        document.table(self.answers());
        document
            .verdict(self.key.analysis.is_ll1(), format!("The network is {}.", working.verdict));
        document.append(working.faults);
        let mut number = SET_QUESTIONS.len() + 1;
        if let (Some(input), Some(trace)) = (self.input, working.trace) {
            document.heading(format!("{number}. The trace of {}", shown(input)));
            document.append(trace);
            number += 1;
        }
        if let (Some((title, _)), Some(answer)) =
            (self.class.and_then(further_question), working.further)
        {
            document.heading(format!("{number}. {title}"));
            document.append(answer);
        }
        let opening = self.opening("Each call and each return is shown with its guide set.");
        let parts =
            vec![Part::Prose(opening), Part::Pictures(working.pictures), Part::Prose(document)];
        Handout { title: format!("Solution of exercise {}", self.name), parts }
    }

    fn answers(&self) -> Table {
        let names = QuestionNames::new(self.key);
        let mut table = Table::new(["Question", "Answer", "Also right"]);
        for group in self.groups() {
            table.start_group();
            for question in group {
                let other = self.key.other_solution(&question);
                let other =
                    other.map(|set| format!("{{{}}}, as in the textbook", names.list(&set)));
                let answer = Text::from(names.solution(&question));
                table.row([names.question(&question), answer, other.unwrap_or_default().into()]);
            }
        }
        table.without_empty_end()
    }

    /// The questions, kind by kind.
    fn groups(&self) -> Vec<Vec<Question>> {
        let is_alike =
            |a: &Question, b: &Question| std::mem::discriminant(a) == std::mem::discriminant(b);
        self.key.sheet_questions().chunk_by(is_alike).map(<[Question]>::to_vec).collect()
    }

    /// The file that a student fills in. Its comments tell `grade` which exercise it belongs to.
    pub fn blank_answers(&self) -> String {
        let names = QuestionNames::new(self.key);
        let mut text = format!("# Name:\n# Exercise: {}\n", self.name);
        if self.is_non_reentrant() {
            text += "# Machines: non-reentrant\n";
        }
        let grammar = self.key.analysis.grammar();
        let is_free = |sign: &&str| grammar.terminals().all(|token| grammar.name(token) != *sign);
        let end = ["$", "-|", "EOF"].into_iter().find(is_free).unwrap_or("⊣");
        text += &format!(
            "#\n# Write a set as {{a, b}}, the empty set as {{}}, and the end of the input as {end}.\n\
             # A guide set with a state and a rule is that of the call; with a state alone, of the return.\n\
             # The verdict is yes or no.\n"
        );
        for group in self.groups() {
            text.push('\n');
            for question in group {
                text += &format!("{} = \n", names.question(&question).plain());
            }
        }
        text
    }
}
