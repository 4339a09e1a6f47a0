//! Remedies in words that fit any front end.

use crate::grammar::{Remedy, Symbols, Wording};

pub(super) struct PlainWords;

impl Wording for PlainWords {
    fn name(&self, remedy: &Remedy) -> String {
        match remedy {
            Remedy::LargerFiles => "the setting for the size of a file".into(),
            Remedy::MoreRepeats => "the setting for repetitions".into(),
            Remedy::MoreStates => "the setting for states".into(),
            Remedy::MoreSteps => "the setting for steps".into(),
            Remedy::LargerBudget => "the setting for the budget".into(),
            Remedy::Notation(name) => format!("reading it as {name}"),
            Remedy::Symbols(Symbols::Words) => "taking words as symbols".into(),
            Remedy::Symbols(Symbols::Letters) => "taking letters as symbols".into(),
            Remedy::Empty(sign) => format!("taking '{sign}' as the empty string"),
            Remedy::Terminal(sign) => format!("taking '{sign}' as a terminal"),
            Remedy::Start(rule) => format!("taking {rule} as the axiom"),
            Remedy::Lookahead(k) => format!("a lookahead of {k}"),
            Remedy::LessLookahead => "a shorter lookahead".into(),
            Remedy::Greedy => "the greedy setting".into(),
            Remedy::Method(name) => format!("the {name} method"),
            Remedy::WriteAs(name) => format!("writing it as {name}"),
            Remedy::ChooseRules => "a list of names".into(),
            Remedy::Check => "a check of the grammar".into(),
            Remedy::AllConflicts => "the JSON of the check".into(),
            Remedy::Net => "the listing of the machines".into(),
            Remedy::Rounds => "the listing of the sets with their steps".into(),
            Remedy::Diagram(kind) => format!("the {kind} diagram"),
            Remedy::Table(method) => format!("the {method} table"),
            Remedy::Fix | Remedy::AlsoFix => "the automatic fix".into(),
            Remedy::FixAsBnf => "the automatic fix with BNF output".into(),
        }
    }
}
