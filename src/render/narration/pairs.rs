//! The pairs of Earley's vector and their ways, as the trace and the steppers write them.

use super::Narrator;
use crate::parse::{Pair, Vector, Way};
use crate::render::Text;

/// The operation's name, which JSON has too.
pub(crate) fn operation(way: Way) -> &'static str {
    match way {
        Way::Start => "start",
        Way::Scan { .. } => "scan",
        Way::Closure { .. } => "closure",
        Way::Shift { .. } => "shift",
    }
}

impl Narrator<'_> {
    /// `⟨1_S, 0⟩`.
    pub fn pair(&self, pair: Pair) -> Text {
        Text::from("⟨").then(self.names.state(pair.state)).then(format!(", {}⟩", pair.origin))
    }

    /// A pair as it is named from the set `here`: with its own set, if that is another.
    pub fn pair_from(&self, vector: &Vector, index: u32, here: usize) -> Text {
        let pair = self.pair(vector.pair(index));
        match vector.set_of(index) {
            set if set == here => pair,
            set => pair.then(format!(" in E[{set}]")),
        }
    }

    /// The symbol of the arc that a way follows.
    pub fn way_symbol(&self, way: Way) -> String {
        way.arc().map_or(String::new(), |arc| self.names.symbol(self.names.network.arc(arc).symbol))
    }

    /// `scan a`, `closure S`, `shift S` or `start`.
    pub fn way(&self, way: Way) -> String {
        format!("{} {}", operation(way), self.way_symbol(way)).trim_end().to_owned()
    }

    /// The pairs that a way into the set `here` rests on.
    pub fn way_sources(&self, vector: &Vector, way: Way, here: usize) -> Text {
        let sources = way.sources().into_iter().map(|source| self.pair_from(vector, source, here));
        sources.reduce(|first, second| first.then(" and ").then(second)).unwrap_or_default()
    }
}
