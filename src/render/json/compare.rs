//! The JSON of a comparison.

use serde::{Serialize, Serializer};

use crate::render::messages::Messages;
use crate::render::views::compare::{CompareView, proof_words};
use crate::teach::compare::Verdict;

/// A file that could not be compared has `errors`, and null for all that is unknown.
#[derive(Default, Serialize)]
pub(crate) struct CompareJson<'a> {
    reference: &'a str,
    file: &'a str,
    equivalent: Option<bool>,
    only_in_reference: Option<Vec<String>>,
    only_in_file: Option<Vec<String>>,
    proof: Option<&'static str>,
    no_difference_up_to: Option<u64>,
    ll1: Option<bool>,
    doubts: Vec<DoubtJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<&'a Messages>,
}

#[derive(Serialize)]
struct DoubtJson<'a> {
    code: &'a str,
    message: &'a str,
}

impl<'a> CompareJson<'a> {
    pub fn failure(reference: &'a str, file: &'a str, errors: &'a Messages) -> Self {
        Self { reference, file, errors: Some(errors), ..Self::default() }
    }
}

impl Serialize for CompareView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let doubts = self.given[1].grammar().doubts();
        let mut json = CompareJson {
            reference: self.file_name(0),
            file: self.file_name(1),
            equivalent: self.comparison.verdict.answer(),
            only_in_reference: self.spellings(0),
            only_in_file: self.spellings(1),
            ll1: Some(self.given[1].is_ll1()),
            doubts: doubts
                .map(|(it, _)| DoubtJson { code: it.code, message: &it.message })
                .collect(),
            ..CompareJson::default()
        };
        match self.comparison.verdict {
            Verdict::Same(proof) => json.proof = Some(proof_words(proof).0),
            Verdict::Different(_) => {}
            Verdict::Undecided { agree_below } => {
                json.no_difference_up_to = agree_below.checked_sub(1);
            }
        }
        json.serialize(serializer)
    }
}
