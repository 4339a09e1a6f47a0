//! Says the same thing as a person would: `while` for a loop with one way out, no second test of a
//! token that is known, one arm for single tokens.

use rustc_hash::FxHashMap;

use super::{Block, Statement, Test, falls_through};
use crate::analysis::TokenSet;

/// The statements that are written twice to bring a test to the head of its loop.
const MOST_REPEATED: usize = 2;

pub(super) fn tidy(block: Block) -> Block {
    simplify(block, None)
}

/// Finds the `while` and `do` loops in code that comes from a graph, and the tails that arms share.
pub(super) fn find_loops(block: Block) -> Block {
    let mut shaped = Vec::new();
    for statement in block {
        match statement {
            Statement::Loop(body) => shaped.extend(tested_loop(find_loops(body))),
            Statement::Choose(arms, last) => {
                let arms = arms.into_iter().map(|(test, block)| (test, find_loops(block)));
                shaped.extend(share_tail(arms.collect(), last.map(find_loops)));
            }
            other => shaped.push(other),
        }
    }
    shaped
}

/// The choice, followed by the statements with which all its arms end.
fn share_tail(mut arms: Vec<(Test, Block)>, mut last: Option<Block>) -> Block {
    let open = last.as_mut().filter(|block| !matches!(block[..], [Statement::Fail(_)]));
    let mut blocks: Vec<&mut Block> = arms.iter_mut().map(|(_, block)| block).chain(open).collect();
    let mut tail = Vec::new();
    while let [first, _, ..] = &blocks[..]
        && let Some(shared) = first.last().cloned()
        && blocks.iter().all(|block| block.last() == Some(&shared))
    {
        for block in &mut blocks {
            block.pop();
        }
        tail.push(shared);
    }
    tail.push(Statement::Choose(arms, last));
    tail.reverse();
    tail
}

/// An endless loop as a `while` or `do` loop, if one choice in it is its way out.
fn tested_loop(body: Block) -> Block {
    let way_out = body.iter().enumerate().find_map(|(at, statement)| match statement {
        Statement::Choose(arms, Some(last)) if last[..] == [Statement::Break] => Some((at, arms)),
        _ => None,
    });
    let Some((at, arms)) = way_out else { return vec![Statement::Loop(body)] };
    let (before, after) = (&body[..at], &body[at + 1..]);
    let test = Test::any(arms.iter().map(|(test, _)| test));
    let turn = [&[Statement::Choose(arms.clone(), None)], after].concat();
    let restarts = body.iter().any(|statement| statement.holds(&Statement::Continue));
    let is_short = before.len() <= MOST_REPEATED && before.iter().all(|s| s.blocks().is_empty());
    if before.is_empty() {
        vec![Statement::While(test, turn)]
    } else if !restarts && after.is_empty() && arms.iter().all(|(_, block)| block.is_empty()) {
        vec![Statement::DoWhile(before.to_vec(), test)]
    } else if !restarts && is_short {
        [before, &[Statement::While(test, [&turn, before].concat())]].concat()
    } else {
        vec![Statement::Loop(body)]
    }
}

fn tokens(test: &Test) -> Option<&TokenSet> {
    match test {
        Test::Token(tokens) => Some(tokens),
        _ => None,
    }
}

/// Whether the next token is known to be in `set`.
fn is_within(known: Option<&TokenSet>, set: &TokenSet) -> bool {
    known.is_some_and(|known| known.intersection(set) == *known)
}

/// `known` holds the next token at the start of the block.
fn simplify(block: Block, mut known: Option<&TokenSet>) -> Block {
    let mut simple = Vec::new();
    for statement in block {
        match statement {
            Statement::Expect(set) if is_within(known, &set) => simple.push(Statement::Advance),
            Statement::Choose(arms, last) => simple.extend(simplify_choice(arms, last, known)),
            Statement::While(test, body) => {
                let body = simplify(body, tokens(&test));
                simple.push(Statement::While(test, body));
            }
            Statement::DoWhile(body, test) => {
                let body = simplify(body, tokens(&test).filter(|set| is_within(known, set)));
                let repeats = falls_through(&body);
                simple.push(if repeats {
                    Statement::DoWhile(body, test)
                } else {
                    Statement::Loop(body)
                });
            }
            Statement::Loop(body) => simple.push(Statement::Loop(simplify(body, None))),
            Statement::States(states) => {
                let states =
                    states.into_iter().map(|(state, block)| (state, simplify(block, None)));
                simple.push(Statement::States(states.collect()));
            }
            other => simple.push(other),
        }
        known = None;
        if !falls_through(&simple) {
            break;
        }
    }
    simple
}

/// Drops a last arm that cannot be reached, merges equal arms, and unwraps a choice of one.
fn simplify_choice(
    arms: Vec<(Test, Block)>,
    last: Option<Block>,
    known: Option<&TokenSet>,
) -> Block {
    let all = Test::any(arms.iter().map(|(test, _)| test));
    let is_total = tokens(&all).is_some_and(|all| is_within(known, all));
    let last = last.filter(|_| !is_total).map(|block| simplify(block, None));
    let mut places: FxHashMap<Block, usize> = FxHashMap::default();
    let mut groups: Vec<(Vec<Test>, Block)> = Vec::new();
    for (test, block) in arms {
        let block = simplify(block, tokens(&test));
        // Longer alternatives stay apart, as the rule has them, unless one test has covered them.
        let may_merge = last.is_none() || matches!(block[..], [] | [Statement::Advance]);
        let fresh = groups.len();
        let place = if may_merge { *places.entry(block.clone()).or_insert(fresh) } else { fresh };
        match groups.get_mut(place) {
            Some((tests, _)) => tests.push(test),
            None => groups.push((vec![test], block)),
        }
    }
    let mut arms: Vec<(Test, Block)> =
        groups.into_iter().map(|(tests, block)| (Test::any(&tests), block)).collect();
    let [(test, block)] = &mut arms[..] else { return vec![Statement::Choose(arms, last)] };
    match (last.as_deref(), &block[..]) {
        (None, _) => std::mem::take(block),
        (Some([Statement::Fail(set)]), [Statement::Advance, rest @ ..]) => {
            [&[Statement::Expect(set.clone())], rest].concat()
        }
        // An early way out comes first, and the rest is not indented.
        (Some([jump]), _) if jump.blocks().is_empty() && !jump.falls_through() => {
            let guard = Statement::Choose(vec![(test.clone(), Vec::new())], last);
            [vec![guard], std::mem::take(block)].concat()
        }
        _ => vec![Statement::Choose(arms, last)],
    }
}
