//! Puts the body of a rule in place of its calls.

use crate::grammar::{Error, RuleId};
use crate::rewrite::term::Term;
use crate::rewrite::working::{MOST_SYMBOLS, WorkingGrammar};

/// The rule goes unless it is the axiom or calls itself.
pub(in crate::rewrite) fn inline(working: &mut WorkingGrammar, rule: RuleId) -> Result<(), Error> {
    let mut callers = working.live_rules();
    callers.retain(|&caller| caller != rule && working.body(caller).calls().contains(&rule));
    let name = working.name(rule).to_owned();
    if callers.is_empty() {
        working.note("inline", rule, format!("left {name} as it is: no other rule calls it"));
        return Ok(());
    }
    for &caller in &callers {
        match inlined(working, rule, caller) {
            Some(body) => working.set(caller, body),
            None => return Err(working.refusal(caller, &format!("inlining {name}"))),
        }
    }
    let axiom = working.axiom();
    working.roots.retain(|&root| root != rule || root == axiom);
    let stays = if working.body(rule).calls().contains(&rule) {
        "; it stays, because it calls itself"
    } else if rule == axiom {
        "; it stays, because it is the axiom"
    } else {
        ""
    };
    working.note("inline", rule, format!("inlined {name} in {}{stays}", working.names(callers)));
    Ok(())
}

/// The body of `caller` with that of `rule` in it; `None` if that is too large.
fn inlined(working: &WorkingGrammar, rule: RuleId, caller: RuleId) -> Option<Term> {
    let body = working.body(rule);
    let calls = working.body(caller).calls().iter().filter(|&&callee| callee == rule).count();
    if calls.saturating_mul(body.size()) > MOST_SYMBOLS {
        return None;
    }
    let inlined = working.body(caller).substitute(&|callee| (callee == rule).then(|| body.clone()));
    working.fits(&inlined).then_some(inlined)
}
