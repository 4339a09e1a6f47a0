//! Remedies as the command line spells them.

use crate::grammar::{Remedy, Symbols, Wording};

pub(super) struct Flags;

impl Wording for Flags {
    fn name(&self, remedy: &Remedy) -> String {
        match remedy {
            Remedy::LargerFiles => "--max-file-size".to_owned(),
            Remedy::MoreRepeats => "--max-repeat".to_owned(),
            Remedy::MoreStates => "--max-states".to_owned(),
            Remedy::MoreSteps => "--max-steps".to_owned(),
            Remedy::LargerBudget => "--budget".to_owned(),
            Remedy::Notation(name) => format!("--notation {name}"),
            Remedy::Symbols(Symbols::Words) => "--symbols words".to_owned(),
            Remedy::Symbols(Symbols::Letters) => "--symbols letters".to_owned(),
            Remedy::Empty(sign) => format!("--empty {}", for_shell(sign)),
            Remedy::Terminal(sign) => format!("--terminal {}", for_shell(sign)),
            Remedy::Start(rule) => format!("--start {}", for_shell(rule)),
            Remedy::Lookahead(k) => format!("-k {k}"),
            Remedy::LessLookahead => "a smaller -k".to_owned(),
            Remedy::Greedy => "--greedy".to_owned(),
            Remedy::Method(name) => format!("--method {name}"),
            Remedy::WriteAs(name) => format!("--to {name}"),
            Remedy::ChooseRules => "--rule".to_owned(),
            Remedy::AllConflicts => "`check --all`".to_owned(),
            Remedy::Net => "`ebnet net`".to_owned(),
            Remedy::Rounds => "`ebnet sets --steps`".to_owned(),
            Remedy::Diagram(kind) => format!("`ebnet diagram --kind {kind}`"),
            Remedy::Check => "`ebnet check`".to_owned(),
            Remedy::Table("ll1") => "`ebnet table`".to_owned(),
            Remedy::Table(method) => format!("`ebnet table --method {method}`"),
            Remedy::Fix => "`ebnet rewrite --fix`".to_owned(),
            Remedy::AlsoFix => "--fix".to_owned(),
            Remedy::FixAsBnf => "--fix --bnf".to_owned(),
        }
    }

    fn quoted(&self, remedy: &Remedy) -> String {
        format!("`{}`", self.name(remedy).trim_matches('`'))
    }
}

/// An argument with the quotes that a shell needs around it.
fn for_shell(argument: &str) -> String {
    if argument.chars().all(|c| c.is_alphanumeric() || "_-+@.,:/=".contains(c)) {
        argument.to_owned()
    } else if argument.contains('\'') {
        format!("\"{argument}\"")
    } else {
        format!("'{argument}'")
    }
}
