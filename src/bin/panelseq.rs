//! The command line.

fn main() -> std::process::ExitCode {
    panelseq::cli::main()
}
