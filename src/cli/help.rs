//! The list of commands in `ebnet --help`, grouped by who needs them. Clap has only one list.

use std::ops::Deref;

use clap::{ArgMatches, Args, FromArgMatches};

const GROUPS: [(&str, &[&str]); 4] = [
    ("For students", &["check", "net", "sets", "table", "diagram", "parse", "step", "serve"]),
    ("For teachers", &["exercise", "grade", "compare", "report"]),
    ("For language designers", &["rewrite", "generate", "sentences", "lsp"]),
    ("Setting up", &["completions", "man"]),
];

/// Replaces the help of `command` with one that lists its subcommands in groups.
pub(super) fn with_groups(command: clap::Command) -> clap::Command {
    let header = command.get_styles().get_header();
    let literal = command.get_styles().get_literal();
    let mut template = String::from("{about-with-newline}\n{usage-heading} {usage}\n\n");
    for (title, names) in GROUPS {
        template += &format!("{header}{title}:{header:#}\n");
        // A build without some feature lacks its command.
        for subcommand in names.iter().filter_map(|name| command.find_subcommand(name)) {
            let name = subcommand.get_name();
            let about = subcommand.get_about().map(ToString::to_string).unwrap_or_default();
            template += &format!("  {literal}{name:<11}{literal:#}  {about}\n");
        }
        template.push('\n');
    }
    template += "`ebnet help COMMAND` lists the options of a command.\n\n";
    template += &format!("{header}Options:{header:#}\n{{options}}{{after-help}}");
    command.help_template(template)
}

/// The flags of a command, which keep the summary that the list gives it.
///
/// Clap adds deferred flags after the summary, and would replace it with the doc comment of any
/// struct among them.
pub(super) struct Summarized<Flags>(Flags);

impl<Flags> Deref for Summarized<Flags> {
    type Target = Flags;

    fn deref(&self) -> &Flags {
        &self.0
    }
}

impl<Flags: Args> Args for Summarized<Flags> {
    fn augment_args(command: clap::Command) -> clap::Command {
        let summary = command.get_about().cloned().unwrap_or_default();
        Flags::augment_args(command).about(summary)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Flags::augment_args_for_update(command)
    }
}

impl<Flags: FromArgMatches> FromArgMatches for Summarized<Flags> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Flags::from_arg_matches(matches).map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.update_from_arg_matches(matches)
    }
}
