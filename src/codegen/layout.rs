//! Statements to lines: the blocks of choices and loops, which all targets nest alike.

use super::plan::{Statement, Test};
use super::printer::{Case, Printer};

impl Printer<'_> {
    pub fn block(&mut self, block: &[Statement]) {
        for statement in block {
            self.statement(statement);
        }
    }

    /// A block one level in, after the line `opening`.
    pub fn body(&mut self, opening: Option<&str>, block: &[Statement]) {
        self.indented(|printer| {
            let nothing = if block.is_empty() { printer.target.keywords().nothing } else { "" };
            printer.line(opening.unwrap_or(nothing));
            printer.block(block);
        });
    }

    /// Writes `line` with the test, or its negation, in the place of `§`.
    fn tested(&mut self, line: &str, test: &Test, holds: bool) {
        let test = self.target.test(self, test, holds);
        self.line(line.replacen('§', &test, 1));
    }

    fn statement(&mut self, statement: &Statement) {
        let (target, keywords) = (self.target, self.target.keywords());
        match statement {
            Statement::Choose(arms, last) => self.choice(statement, arms, last.as_deref()),
            Statement::While(test, body) => {
                self.tested(keywords.r#while[0], test, true);
                self.body(None, body);
                self.line(keywords.r#while[1]);
            }
            Statement::DoWhile(body, test) => match keywords.do_while {
                Some([open, close]) => {
                    self.line(open);
                    self.body(None, body);
                    self.tested(close, test, true);
                }
                None => {
                    let arms = vec![(test.clone(), Vec::new())];
                    let way_out = Statement::Choose(arms, Some(vec![Statement::Break]));
                    self.statement(&Statement::Loop([&body[..], &[way_out]].concat()));
                }
            },
            Statement::Loop(body) => {
                self.line(keywords.r#loop[0]);
                self.body(None, body);
                self.line(keywords.r#loop[1]);
            }
            Statement::States(states) => {
                let cases = states.iter().enumerate().map(|(index, (state, block))| {
                    let label = (index + 1 < states.len()).then(|| state.to_string());
                    let opening =
                        label.is_none().then(|| format!("{} state {state}", keywords.comment));
                    Case { labels: Vec::from_iter(label), opening, block }
                });
                self.line(target.declare_state(states[0].0));
                self.line(keywords.r#loop[0]);
                self.indented(|printer| {
                    target.switch(printer, "state", &cases.collect::<Vec<_>>())
                });
                self.line(keywords.r#loop[1]);
            }
            _ => {
                let line = target.simple(self, statement);
                self.line(line);
            }
        }
    }

    fn choice(
        &mut self,
        choice: &Statement,
        arms: &[(Test, Vec<Statement>)],
        last: Option<&[Statement]>,
    ) {
        let (target, keywords) = (self.target, self.target.keywords());
        let (arms, last) = match (last, arms.split_last()) {
            (None, Some(((_, block), others))) => (others, &block[..]),
            _ => (arms, last.unwrap_or_default()),
        };
        let all = Test::any(arms.iter().map(|(test, _)| test));
        if arms.len() > 1
            && let Some(subject) = target.subject(self, choice, &all)
        {
            let is_open = matches!(choice, Statement::Choose(_, Some(_)));
            let opening = match (&all, last) {
                (_, [Statement::Fail(_)]) | (Test::Ahead(..) | Test::HandedBack, _) => None,
                (Test::Token(tokens), _) => is_open.then(|| target.note(self, tokens)).flatten(),
            };
            let cases = arms.iter().map(|(test, block)| Case {
                labels: self.labels(test),
                opening: None,
                block,
            });
            let default = Case { labels: Vec::new(), opening, block: last };
            let cases: Vec<Case> = cases.chain([default]).collect();
            return target.switch(self, &subject, &cases);
        }
        match arms {
            [(test, block)] if block.is_empty() => {
                self.tested(keywords.r#if, test, false);
                self.body(None, last);
            }
            _ => {
                for (index, (test, block)) in arms.iter().enumerate() {
                    self.tested(
                        if index == 0 { keywords.r#if } else { keywords.else_if },
                        test,
                        true,
                    );
                    self.body(None, block);
                }
                if !last.is_empty() {
                    self.line(keywords.r#else);
                    self.body(None, last);
                }
            }
        }
        self.line(keywords.end_if);
    }
}
