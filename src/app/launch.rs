//! The window's arguments, and starting it.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use eframe::egui::ViewportBuilder;

use super::{Action, App};
use crate::store;

/// Plan, export and verify the power sequence of an LCD panel. The command line is `panelseq`.
#[derive(Parser)]
#[command(name = "panelseq-gui", version)]
struct Args {
    /// A plan, the files of a capture, a panel, a bench or an EDID
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The panel's id, or its file
    #[arg(long, value_name = "ID|FILE")]
    panel: Option<String>,
}

/// Runs the window on this process's arguments.
pub fn main() -> ExitCode {
    let args = Args::parse();
    let viewport = ViewportBuilder::default()
        .with_app_id("panelseq")
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([640.0, 360.0]);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let ran = eframe::run_native(
        "panelseq",
        options,
        Box::new(|creation| {
            let mut app = App::new(&creation.egui_ctx, store::config_folder())?;
            if let Some(panel) = &args.panel {
                app.apply(app.state.library.find(panel).map_or_else(Action::Fail, Action::ChoosePanel));
            }
            app.apply(Action::Open(args.files));
            Ok(Box::new(app))
        }),
    );
    match ran {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: the window cannot open: {error}");
            ExitCode::from(2)
        }
    }
}
