//! The tables that are printed, in Markdown.

use crate::measure::Cost;

pub fn header(titles: &[&str]) {
    println!("| {} |\n|{}", titles.join(" | "), "---|".repeat(titles.len()));
}

pub const VERSUS: [&str; 5] = ["Work", "ebnet", "Peer", "Peer's cost", "Peer's time ÷ ours"];

pub fn versus(work: &str, ours: Cost, peer: &str, theirs: Cost) {
    println!("| {work} | {ours} | {peer} | {theirs} | {:.2} |", theirs.seconds / ours.seconds);
}
