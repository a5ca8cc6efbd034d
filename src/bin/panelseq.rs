//! The command line.

fn main() -> std::process::ExitCode {
    panelseq::run_command_line()
}
