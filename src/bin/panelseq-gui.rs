//! The window.

#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    panelseq::app::main()
}
