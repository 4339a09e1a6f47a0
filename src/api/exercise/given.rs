//! The `.ebnf` file of an exercise whose grammar the teacher gave.

use super::is_name_character;
use crate::api::{DefaultHost, GrammarFile, Host, Loaded, load, rewrite};
use crate::grammar::Error;
use crate::network::Network;

/// A name for the exercise, from the path of its grammar.
pub(super) fn name(path: &str) -> String {
    let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    let name = stem.replace(|c| !is_name_character(c), "-");
    if name.starts_with(char::is_alphanumeric) { name } else { "ex".to_owned() }
}

/// The grammar as a file that needs no options and no other file, since answers are marked against
/// that file alone. It is the teacher's own text if that gives the same network, and otherwise its
/// conversion to the native notation.
pub(super) fn standing_alone(
    grammar: &Loaded,
    name: &str,
    host: &dyn Host,
) -> Result<Loaded, Error> {
    let file = |text: String| {
        let mut file = GrammarFile::new(format!("{name}.ebnf"), text.trim_end().to_owned() + "\n");
        file.options.limits = grammar.file().options.limits;
        file.machines = grammar.file().machines;
        file
    };
    let network = grammar.analysis().network();
    let is_typed =
        ["ebnf", "bnf", "wirth", "iso", "w3c", "mnet"].contains(&network.grammar().notation);
    if is_typed
        && let Ok(copy) = load(file(network.grammar().source.text().to_owned()), &DefaultHost)
        && outline(copy.analysis().network()) == outline(network)
    {
        return load(copy.file().clone(), host);
    }
    let native = rewrite::run(grammar, &rewrite::Request::default(), host)?;
    load(file(native.text().to_owned()), host)
}

/// All that a sheet shows of a network, by name.
fn outline(network: &Network) -> Vec<String> {
    let mut outline = vec![network.state_name(network.start())];
    for state in network.all_states() {
        outline.push(format!("{} {}", network.state_name(state), network.is_final(state)));
        for arc in network.arcs(state) {
            let label = network.grammar().name(arc.symbol);
            outline.push(format!(
                "{label} {} {}",
                arc.callee().is_some(),
                network.state_name(arc.to)
            ));
        }
    }
    outline
}
