//! Chooses the text of a result: as close to the user's own as still reads back right.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::bench::Origin;
use super::machine::Machine;
use super::read_back::{lexical_losses, same_rules};
use super::splice::splice;
use crate::grammar::{Diagnostic, Error, Grammar, Remedy, advice};
use crate::network::{Form, Network};
use crate::notation::write::{self, NATIVE, Needs, Writer};
use crate::notation::{ReadOptions, Symbols, has_native_syntax};

pub(super) struct Printed {
    pub text: String,
    /// What the text reads back as.
    pub network: Network,
    /// The name that `--notation` takes.
    pub notation: &'static str,
    pub warnings: Vec<Diagnostic>,
}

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
        Err(error) => {
            let first = error.diagnostics.first();
            let span = first.filter(|first| first.code != "limit").and_then(|first| first.span);
            let place = span.zip(error.source.as_ref());
            let rest = place.and_then(|(span, source)| source.text().get(span.start as usize..));
            let word = rest.and_then(|rest| rest.split_whitespace().next());
            let word =
                word.map_or("this grammar".to_owned(), |word| word.chars().take(40).collect());
            return format!("{word}: read back, {}", first.map_or("", |first| &first.message));
        }
    };
    let kept: FxHashSet<&str> =
        read.grammar().terminals.iter().map(|it| it.name.as_str()).collect();
    match meant.terminals().find(|&terminal| !kept.contains(meant.name(terminal))) {
        Some(terminal) => format!("the terminal {}", meant.quoted(terminal)),
        None => "this grammar: the text would read back as other rules".to_owned(),
    }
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
    let (result, own) = (meant.grammar(), write::source_style(original)?);
    let declared = write::spare_terminals(original);
    let spare = write::spare_terminals(result);
    let declared: FxHashSet<&str> = declared.split_inclusive('\n').collect();
    let spare: String = spare.split_inclusive('\n').filter(|it| !declared.contains(it)).collect();
    // These may have been given by a flag, or implied by a rule that is gone.
    let start = write::start_directive(result);
    let characters = if result.lexicon.by_character { "%characters\n" } else { "" };
    let mut heads = vec![String::new(), start.clone(), characters.to_owned(), start + characters];
    heads.sort_by_key(String::len);
    heads.dedup();
    let doubts = |grammar: &Grammar| grammar.warnings.len();
    for (style, rewrites_all) in [(own, false), (write::quoting_style(), true)] {
        if style.check_length(result).is_err() {
            continue;
        }
        let body = splice(original, result, origins, &style, rewrites_all)?;
        for text in heads.iter().map(|head| format!("{head}{spare}{body}")) {
            let Some(network) = read(&text, &ReadOptions::default(), meant) else { continue };
            let read = network.grammar();
            let allowed = if rewrites_all { 0 } else { doubts(original) };
            if lexical_losses(result, read).is_empty() && doubts(read) <= allowed {
                let notation = read.notation;
                let message =
                    "terminals are quoted in every rule, so that the result cannot be misread";
                let changed = rewrites_all.then(|| Diagnostic::new("notation-changed", message));
                return Some(Printed {
                    text,
                    network,
                    notation,
                    warnings: Vec::from_iter(changed),
                });
            }
        }
    }
    None
}

/// The whole grammar from `writer`, with a warning for whatever that notation cannot say.
pub(super) fn anew(grammar: &Grammar, writer: &Writer) -> Result<Printed, Error> {
    let mut renamed = (writer.adapt)(grammar).into_owned();
    let mut warnings = Vec::from_iter(renaming(grammar, &renamed, writer));
    let meant = Network::new(renamed.clone(), Form::Minimal)?;
    if writer.needs == Needs::Machines {
        for rule in grammar.rules().filter(|&rule| grammar[rule].drawn.is_none()) {
            renamed.rules[rule.index()].drawn = Some(Machine::of_rule(&meant, rule).drawn());
        }
    }
    let text = (writer.write)(&renamed)?;
    let told =
        |symbols| ReadOptions { notation: Some(writer.name.into()), symbols, ..Default::default() };
    let readings = [
        (ReadOptions::default(), None),
        (told(None), Some("")),
        (told(Some(Symbols::Words)), Some(" --symbols words")),
        (told(Some(Symbols::Letters)), Some(" --symbols letters")),
    ];
    let cannot_hold =
        |what: &str| Diagnostic::new("cannot-hold", format!("{} cannot hold {what}", writer.title));
    let (network, flags) = readings
        .iter()
        .find_map(|(options, flags)| Some((read(&text, options, &meant)?, flags)))
        .ok_or_else(|| cannot_hold(&loss(&renamed, read_any(&text, &told(None), &meant))))?;
    if let Some(flags) = flags {
        let message = format!("read the result with --notation {}{flags}", writer.name);
        let hint = "nothing in its text rules out another reading";
        warnings.push(Diagnostic::new("needs-flags", message).with_hint(hint));
    }
    for lost in lexical_losses(&renamed, network.grammar()) {
        let hint = advice![
            "the rules are the same, but text is cut into other tokens; ",
            Remedy::WriteAs("ebnf"),
            " keeps everything"
        ];
        warnings.push(cannot_hold(&lost).with_hint(hint));
    }
    Ok(Printed { text, network, notation: writer.name, warnings })
}

fn renaming(before: &Grammar, after: &Grammar, writer: &Writer) -> Option<Diagnostic> {
    let rules = before.rules.iter().zip(&after.rules).map(|(old, new)| (&old.name, &new.name));
    let terminals = before.terminals.iter().zip(&after.terminals);
    let names = rules.chain(terminals.map(|(old, new)| (&old.name, &new.name)));
    let changes = names.filter(|(old, new)| old != new);
    let mut changes = changes.map(|(old, new)| format!("{old} is now {new}"));
    let shown: Vec<String> = changes.by_ref().take(6).collect();
    let more = if changes.next().is_some() { ", and so on" } else { "" };
    let message = format!("{} cannot hold some names: {}{more}", writer.title, shown.join(", "));
    (!shown.is_empty()).then(|| Diagnostic::new("renamed", message))
}
