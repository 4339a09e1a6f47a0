//! Chooses the text of a result: as close to the user's own as still reads back right.

mod lexical_losses;
mod precedence_loss;
mod read_back;
mod splice;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::working::Origin;
use crate::grammar::{Diagnostic, Error, Grammar, Remedy, advice};
use crate::network::{Form, Network};
use crate::notation::write::{self, NATIVE, Needs, Writer};
use crate::notation::{ReadOptions, Symbols, has_native_syntax};
use lexical_losses::{lexical_losses, lost_features};
pub(super) use precedence_loss::precedence_loss;
use read_back::same_rules;
use splice::splice;

/// How many names a warning lists.
const NAMES_SHOWN: usize = 6;

pub(super) struct Printed {
    pub text: String,
    /// What the text reads back as.
    pub network: Network,
    /// The name that `--notation` takes.
    pub notation: &'static str,
    pub warnings: Vec<Diagnostic>,
}

/// The network of `text`, if it has the rules that were meant.
fn read(text: &str, options: &ReadOptions, meant: &Network) -> Option<Network> {
    read_any(text, options, meant).ok().filter(|read| same_rules(meant, read))
}

fn read_any(text: &str, options: &ReadOptions, meant: &Network) -> Result<Network, Error> {
    let mut options = ReadOptions { limits: meant.grammar().limits, ..options.clone() };
    options.limits.file_bytes = usize::MAX;
    Network::new(Grammar::read("grammar", text.as_bytes(), &options)?, Form::Minimal)
}

/// What a text lost that does not read back as it was meant, to follow the words "cannot hold".
fn loss(meant: &Grammar, read: Result<Network, Error>) -> String {
    let read = match read {
        Ok(read) => read,
        Err(error) => return unreadable_part(&error),
    };
    let kept: FxHashSet<&str> =
        read.grammar().terminals.iter().map(|it| it.name.as_str()).collect();
    match meant.terminals().find(|&terminal| !kept.contains(meant.name(terminal))) {
        Some(terminal) => format!("the terminal {}", meant.quoted(terminal)),
        None => "this grammar: the text would read back as other rules".to_owned(),
    }
}

/// The word at which reading failed, and why.
fn unreadable_part(error: &Error) -> String {
    let first = error.diagnostics.first();
    let span = first.filter(|first| first.code != "limit").and_then(|first| first.span);
    let place = span.zip(error.source.as_ref());
    let rest = place.and_then(|(span, source)| source.text().get(span.start as usize..));
    let word = rest.and_then(|rest| rest.split_whitespace().next());
    let word = word.map_or("this grammar".to_owned(), |word| word.chars().take(40).collect());
    format!("{word}: read back, {}", first.map_or("", |first| &first.message))
}

/// `result` in the notation of `writer`, or else in that of `original` if that can hold it.
pub(super) fn print(
    original: &Grammar,
    result: Grammar,
    origins: &[Origin],
    writer: Option<&Writer>,
) -> Result<Printed, Error> {
    let result = Arc::new(result);
    let is_native = original.reading == "EBNF"
        && write::source_style(original).is_some_and(|it| it.has_arrow());
    if writer.is_none_or(|writer| writer.name == NATIVE.name && is_native)
        && let Some(printed) =
            in_place(original, &Network::new(result.clone(), Form::Minimal)?, origins)
        && (writer.is_none() || has_native_syntax(&printed.text, original.limits))
    {
        return Ok(printed);
    }
    let mut printed = anew(&result, writer.unwrap_or(NATIVE))?;
    if writer.is_none() {
        let message =
            format!("the result is written anew in {}, not in the file's own text", NATIVE.title);
        let hint = advice![
            "comments, actions and the like are not carried over; ",
            Remedy::WriteAs("w3c"),
            ", for one, picks another notation"
        ];
        printed.warnings.push(Diagnostic::new("notation-changed", message).with_hint(hint));
    }
    Ok(printed)
}

/// The user's text with the changed rules, or failing that with all its rules, written again.
fn in_place(original: &Grammar, meant: &Network, origins: &[Origin]) -> Option<Printed> {
    let result = meant.grammar();
    let own_style = write::source_style(original)?;
    let heads = possible_heads(original, result);
    for (style, rewrites_all) in [(own_style, false), (write::quoting_style(), true)] {
        if style.check_length(result).is_err() {
            continue;
        }
        let body = splice(original, result, origins, &style, rewrites_all)?;
        let allowed_warnings = if rewrites_all { 0 } else { original.warnings.len() };
        for text in heads.iter().map(|head| format!("{head}{body}")) {
            let Some(network) = read(&text, &ReadOptions::default(), meant) else { continue };
            let read = network.grammar();
            let cuts_alike =
                lost_features(result, read).is_empty() && lexical_losses(result, read).is_empty();
            if read.warnings.len() > allowed_warnings || !cuts_alike {
                continue;
            }
            let mut warnings = Vec::new();
            if rewrites_all {
                let message =
                    "terminals are quoted in every rule, so that the result cannot be misread";
                warnings.push(Diagnostic::new("notation-changed", message));
            }
            return Some(Printed { text, notation: read.notation, network, warnings });
        }
    }
    None
}

/// The declarations that may have to go in front of the user's text, the shortest first.
fn possible_heads(original: &Grammar, result: &Grammar) -> Vec<String> {
    let declared = write::spare_terminals(original);
    let declared: FxHashSet<&str> = declared.split_inclusive('\n').collect();
    let spare = write::spare_terminals(result);
    let spare: String = spare.split_inclusive('\n').filter(|it| !declared.contains(it)).collect();
    // These may have been given as options, or implied by a rule that is gone.
    let start = write::start_directive(result);
    let characters = if result.lexicon.by_character { "%characters\n" } else { "" };
    let mut heads = vec![String::new(), start.clone(), characters.to_owned(), start + characters];
    heads.sort_by_key(String::len);
    heads.dedup();
    heads.into_iter().map(|head| head + &spare).collect()
}

/// The whole grammar from `writer`, with a warning for whatever that notation cannot say.
pub(super) fn anew(grammar: &Grammar, writer: &Writer) -> Result<Printed, Error> {
    let mut renamed = (writer.adapt)(grammar).into_owned();
    let mut warnings = Vec::from_iter(renaming(grammar, &renamed, writer));
    let meant = Network::new(renamed.clone(), Form::Minimal)?;
    if writer.needs == Needs::Machines {
        for rule in grammar.rules().filter(|&rule| grammar[rule].drawn.is_none()) {
            renamed.rules[rule.index()].drawn = Some(meant.machine(rule).to_drawn());
        }
    }
    let text = (writer.write)(&renamed)?;
    let network = match read(&text, &ReadOptions::default(), &meant) {
        Some(network) => network,
        None => {
            let (network, warning) = read_when_told(&text, writer, &meant)?;
            warnings.push(warning);
            network
        }
    };
    for lost in lost_features(&renamed, network.grammar()) {
        let hint = "the rules are the same, but text may be cut into other tokens";
        warnings.push(cannot_hold(writer, lost).with_hint(hint));
    }
    for lost in lexical_losses(&renamed, network.grammar()) {
        let hint = advice![
            "the rules are the same, but text is cut into other tokens; ",
            Remedy::WriteAs("ebnf"),
            " keeps everything"
        ];
        warnings.push(cannot_hold(writer, &lost).with_hint(hint));
    }
    Ok(Printed { text, network, notation: writer.name, warnings })
}

/// Reads a text whose notation is not recognized unaided, with a warning that says what it needs.
fn read_when_told(
    text: &str,
    writer: &Writer,
    meant: &Network,
) -> Result<(Network, Diagnostic), Diagnostic> {
    let told =
        |symbols| ReadOptions { notation: Some(writer.name.into()), symbols, ..Default::default() };
    for symbols in [None, Some(Symbols::Words), Some(Symbols::Letters)] {
        let Some(network) = read(text, &told(symbols), meant) else { continue };
        let mut hint = advice!["read it with ", Remedy::Notation(writer.name)];
        if let Some(symbols) = symbols {
            hint = advice![hint, " and ", Remedy::Symbols(symbols)];
        }
        let message = "nothing in the text of the result rules out another reading";
        return Ok((network, Diagnostic::new("needs-flags", message).with_hint(hint)));
    }
    Err(cannot_hold(writer, &loss(meant.grammar(), read_any(text, &told(None), meant))))
}

fn cannot_hold(writer: &Writer, what: &str) -> Diagnostic {
    Diagnostic::new("cannot-hold", format!("{} cannot hold {what}", writer.title))
}

/// The warning about the names that `writer` had to change, if there are any.
fn renaming(before: &Grammar, after: &Grammar, writer: &Writer) -> Option<Diagnostic> {
    let rules = before.rules.iter().zip(&after.rules).map(|(old, new)| (&old.name, &new.name));
    let terminals = before.terminals.iter().zip(&after.terminals);
    let names = rules.chain(terminals.map(|(old, new)| (&old.name, &new.name)));
    let changes = names.filter(|(old, new)| old != new);
    let mut changes = changes.map(|(old, new)| format!("{old} is now {new}"));
    let shown: Vec<String> = changes.by_ref().take(NAMES_SHOWN).collect();
    let more = if changes.next().is_some() { ", and so on" } else { "" };
    let message = format!("{} cannot hold some names: {}{more}", writer.title, shown.join(", "));
    (!shown.is_empty()).then(|| Diagnostic::new("renamed", message))
}
