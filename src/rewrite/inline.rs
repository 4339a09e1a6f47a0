//! Puts the body of a rule in place of its calls.

use super::bench::Bench;
use crate::grammar::{Error, RuleId};

/// The rule goes unless it is the axiom or calls itself.
pub(super) fn inline(bench: &mut Bench, rule: RuleId) -> Result<(), Error> {
    let body = bench.body(rule).clone();
    let calls_it = |&caller: &RuleId| caller != rule && bench.body(caller).calls().contains(&rule);
    let callers: Vec<RuleId> = bench.live_rules().into_iter().filter(calls_it).collect();
    let name = bench.name(rule).to_owned();
    if callers.is_empty() {
        bench.note("inline", rule, format!("left {name} as it is: no other rule calls it"));
        return Ok(());
    }
    for &caller in &callers {
        let calls = bench.body(caller).calls().iter().filter(|&&callee| callee == rule).count();
        let inlined = (calls.saturating_mul(body.size()) <= super::bench::MOST_SYMBOLS)
            .then(|| bench.body(caller).substitute(&|it| (it == rule).then(|| body.clone())))
            .filter(|inlined| bench.fits(inlined))
            .ok_or_else(|| bench.refusal(caller, &format!("inlining {name}")))?;
        bench.set(caller, inlined);
    }
    let axiom = bench.axiom();
    bench.roots.retain(|&root| root != rule || root == axiom);
    let stays = match body.calls().contains(&rule) {
        true => "; it stays, because it calls itself",
        false if rule == axiom => "; it stays, because it is the axiom",
        false => "",
    };
    bench.note("inline", rule, format!("inlined {name} in {}{stays}", bench.names(callers)));
    Ok(())
}
