//! The `ebnet` command.

fn main() -> std::process::ExitCode {
    ebnet::cli::main()
}
