//! The Fix button, and the steps that the user picks.

use serde::{Deserialize, Serialize};

use super::Job;
use crate::api::rewrite::{self, Request};
use crate::grammar::Error;
use crate::render::json;

/// The fields of the section Rewrite.
#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Steps {
    drop_useless: bool,
    /// Names of rules, parted by commas.
    inline: String,
    left_recursion: bool,
    left_factor: bool,
    fix: bool,
    bnf: bool,
    to: String,
}

impl Steps {
    pub fn request(&self) -> Request {
        let inline = self.inline.split(',').map(str::trim).filter(|name| !name.is_empty());
        Request {
            drop_useless: self.drop_useless,
            inline: inline.map(str::to_owned).collect(),
            left_recursion: self.left_recursion,
            left_factor: self.left_factor,
            fix: self.fix,
            bnf: self.bnf,
            to: Some(self.to.clone()).filter(|name| !name.is_empty()),
        }
    }
}

#[derive(Serialize)]
struct NewGrammar<'a> {
    grammar: &'a str,
    /// Lines that say what was done.
    steps: Vec<String>,
}

pub(super) fn fix(job: &mut Job) -> Result<String, Error> {
    let grammar = job.load()?;
    // Where the network is LL(1), only the productions are left to fix.
    let bnf = grammar.analysis().is_ll1();
    let request = Request { fix: true, bnf, ..Request::default() };
    let result = rewrite::run(&grammar, &request, &job.host)?;
    Ok(json::to_string(&NewGrammar { grammar: result.text(), steps: result.view.short_account() }))
}

pub(super) fn rewrite(job: &mut Job) -> Result<String, Error> {
    let result = rewrite::run(&job.load()?, &job.query.rewrite.request(), &job.host)?;
    let account = format!("{}{}", result.account(), result.warnings());
    let steps = account.lines().map(str::to_owned).collect();
    Ok(json::to_string(&NewGrammar { grammar: result.text(), steps }))
}
