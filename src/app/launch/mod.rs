//! Starts the window from the program's arguments, or says why it cannot. Start with [`main`].

mod renderer;
mod startup_error;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use eframe::egui::{Context, Vec2, ViewportBuilder, ViewportCommand, vec2};

use super::{Action, App};
use crate::store;
use renderer::Attempt;
use startup_error::StartupError;

/// Also the name of the desktop entry and of its icon, which is how a Linux desktop pairs them with the window.
const APP_ID: &str = "panelseq";
const ICON: &[u8] = include_bytes!("../../../assets/icon/panelseq.png");
const SIZE: Vec2 = vec2(1280.0, 720.0);
const LEAST_SIZE: Vec2 = vec2(640.0, 360.0);
/// What a title bar and a task bar take from the screen.
const BARS: Vec2 = vec2(0.0, 80.0);
const COULD_NOT_RUN: u8 = 2;
const USE_THE_COMMAND_LINE: &str = "The command line plans, checks and exports without a window: see panelseq --help";
#[cfg(not(feature = "wgpu"))]
const AFTER_HELP: &str = "\
This build draws with OpenGL. One built with `--features wgpu` can also use Vulkan, Direct3D 12 and Metal.

Environment:
  PANELSEQ_CONFIG_DIR  The folder for your panels, preferences and unsaved work";
#[cfg(feature = "wgpu")]
const AFTER_HELP: &str = "\
Environment:
  PANELSEQ_RENDERER    The renderer to try first: wgpu (the default) or opengl
  PANELSEQ_CONFIG_DIR  The folder for your panels, preferences and unsaved work";

/// Plan, export and verify the power sequence of an LCD panel. The command line is `panelseq`.
#[derive(Parser)]
#[command(name = "panelseq-gui", version, after_help = AFTER_HELP)]
struct Args {
    /// A datasheet's PDF, a board's configuration, the files of a capture, a plan, a panel, a bench or an EDID
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The panel's id, or its file
    #[arg(long, value_name = "ID|FILE")]
    panel: Option<String>,
}

/// Runs the window on this process's arguments.
pub fn main() -> ExitCode {
    if let Some(exit) = crate::datasheet::pdf::serve_if_asked() {
        return exit;
    }
    let args = match Args::try_parse() {
        Ok(args) => args,
        Err(answer) => {
            startup_error::show_clap_message(&answer);
            return ExitCode::from(if answer.use_stderr() { COULD_NOT_RUN } else { 0 });
        }
    };
    match run(args) {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            startup_error::show(&format!("{cause}\n\n{USE_THE_COMMAND_LINE}"));
            ExitCode::from(COULD_NOT_RUN)
        }
    }
}

fn run(args: Args) -> Result<(), StartupError> {
    let attempt = Attempt::from_environment()?;
    let viewport = ViewportBuilder::default()
        .with_app_id(APP_ID)
        .with_icon(eframe::icon_data::from_png_bytes(ICON).unwrap_or_default())
        .with_inner_size(SIZE)
        .with_min_inner_size(LEAST_SIZE);
    let options = eframe::NativeOptions {
        viewport,
        renderer: attempt.renderer(),
        event_loop_builder: event_loop_hook(),
        ..Default::default()
    };
    attempt.watch_for_panics();
    let ran = eframe::run_native(
        APP_ID,
        options,
        Box::new(|creation| {
            attempt.watch_first_frames(creation);
            let window = creation.winit_window();
            if let Some(screen) = window.and_then(|window| window.current_monitor().or(window.primary_monitor())) {
                let size = screen.size().to_logical(screen.scale_factor());
                fill_a_small_screen(&creation.egui_ctx, vec2(size.width, size.height));
            }
            let mut app =
                App::new(&creation.egui_ctx, store::config_folder()).map_err(|failure| failure.to_string())?;
            if let Some(panel) = &args.panel {
                app.apply(app.state.library.find(panel).map_or_else(Action::fail, Action::ChoosePanel));
            }
            app.apply(Action::Open(args.files));
            Ok(Box::new(app))
        }),
    );
    ran.map_err(|error| match error {
        // No other renderer would help with these two.
        eframe::Error::WinitEventLoop(cause) => no_display(&cause.to_string()),
        eframe::Error::AppCreation(cause) => StartupError::App(cause),
        // eframe's own message is a whole page of settings.
        eframe::Error::NoGlutinConfigs(..) => attempt.failed("the driver offers no usable pixel format"),
        other => attempt.failed(&other.to_string()),
    })
}

/// The Quit item of winit's menu for macOS ends the program at once. Without that menu, Cmd+Q reaches the window, which
/// asks about unsaved work.
#[cfg(target_os = "macos")]
fn event_loop_hook() -> Option<eframe::EventLoopBuilderHook> {
    use winit::platform::macos::EventLoopBuilderExtMacOS;
    Some(Box::new(|builder| {
        builder.with_default_menu(false);
    }))
}

#[cfg(not(target_os = "macos"))]
fn event_loop_hook() -> Option<eframe::EventLoopBuilderHook> {
    None
}

/// eframe keeps the window within the screen, but only the desktop knows how much of that is free.
fn fill_a_small_screen(ctx: &Context, screen: Vec2) {
    if (screen - SIZE - BARS).min_elem() < 0.0 {
        ctx.send_viewport_cmd(ViewportCommand::Maximized(true));
    }
}

fn no_display(cause: &str) -> StartupError {
    // winit puts the place in its own source first: "os error at FILE:LINE: cause".
    let cause = cause.strip_prefix("os error at ").and_then(|rest| rest.split_once(": ")).map_or(cause, |(_, it)| it);
    StartupError::NoDisplay(cause.to_owned())
}
