//! The names that each rule of a draft uses.

use crate::grammar::Lists;
use crate::notation::draft::{Atom, Draft, Word};

/// For each word, whether it names a rule, and the names that the rule uses.
pub(super) struct Calls {
    is_rule: Vec<bool>,
    callees: Lists<Word>,
    pub rule_count: usize,
}

impl Calls {
    pub fn of(draft: &Draft) -> Self {
        let mut is_rule = vec![false; draft.words.len()];
        let mut uses = Vec::new();
        for rule in &draft.rules {
            is_rule[rule.name.index()] = true;
            rule.atoms(|atom, _| {
                if let Atom::Name(name) = *atom {
                    uses.push((rule.name.index() as u32, name));
                }
            });
        }
        let rule_count = is_rule.iter().filter(|&&is_rule| is_rule).count();
        Self { is_rule, callees: Lists::new(draft.words.len(), &uses), rule_count }
    }

    /// Marks the rules that `root` reaches, and counts those that were not `seen` before.
    pub fn visit(&self, root: Word, seen: &mut [bool]) -> usize {
        let mut pending = vec![root];
        let mut count = 0;
        while let Some(name) = pending.pop() {
            if self.is_rule[name.index()] && !std::mem::replace(&mut seen[name.index()], true) {
                count += 1;
                pending.extend(self.callees.get(name.index()));
            }
        }
        count
    }

    /// Whether every name that a rule uses is a rule or a declared token.
    pub fn are_all_defined(&self, draft: &Draft) -> bool {
        let mut is_defined = self.is_rule.clone();
        for token in draft.declarations.iter().filter_map(|it| it.token) {
            is_defined[token.index()] = true;
        }
        draft
            .words
            .all()
            .flat_map(|word| self.callees.get(word.index()))
            .all(|name| is_defined[name.index()])
    }
}
