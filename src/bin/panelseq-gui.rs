//! The window.

#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    panelseq::run_window()
}
