//! What a job on the language of a grammar has to say about its precedence.

use super::{Loaded, Messages};
use crate::grammar::Diagnostic;

impl Loaded {
    /// For a job on the sentences of the rules as written, the warning that `%nonassoc` may reject
    /// some of them.
    pub fn language_warnings(&self) -> Messages {
        let mut warnings = Vec::new();
        if let Some(level) = self.analysis().grammar().precedence.non_associative() {
            let message = "%nonassoc is not applied to the sentences of the rules";
            let warning = Diagnostic::new("not-modelled", message).at(level.span);
            warnings.push(warning.with_hint("a parser may reject some of them"));
        }
        self.as_warnings(warnings)
    }
}
