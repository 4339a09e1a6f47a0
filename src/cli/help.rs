//! The list of commands in `ebnet --help`, grouped by who needs them. Clap has only one list.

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
