//! Why the window did not open, and how to say so when there may be no terminal either.

use std::error::Error;
use std::io::{self, IsTerminal, Write};

use rfd::{MessageDialog, MessageLevel};

#[derive(Debug, thiserror::Error)]
pub enum StartupError {
    #[error("PANELSEQ_RENDERER is {0:?}; set it to wgpu or opengl")]
    UnknownRenderer(String),
    /// `failures` has a line for each renderer, here and below.
    #[cfg(feature = "wgpu")]
    #[error(
        "the window cannot open, because neither renderer starts.\n\n{failures}\n\
         Install or update the graphics driver. It needs Vulkan, Direct3D 12, Metal or OpenGL 2."
    )]
    NoRenderer { failures: String },
    #[cfg(not(feature = "wgpu"))]
    #[error(
        "the window cannot open, because OpenGL does not start.\n\n{failures}\n\
         Install or update the graphics driver. Or build with `--features wgpu`, which adds Vulkan, Direct3D 12 and Metal."
    )]
    NoRenderer { failures: String },
    #[error(
        "the window cannot open.\n\n{failures}\nThe program could not start again to try another renderer: {cause}"
    )]
    CannotRestart { failures: String, cause: io::Error },
    #[error("the {renderer} renderer stopped: {cause}")]
    RendererStopped { renderer: &'static str, cause: String },
    #[error("there is no display to open the window on: {0}")]
    NoDisplay(String),
    #[error("{0}")]
    App(Box<dyn Error + Send + Sync>),
}

/// Shows the help, the version, or what is wrong with the arguments.
pub fn show_clap_message(answer: &clap::Error) {
    // A closed pipe is no error.
    let _ = answer.print();
    // On Windows the program has no console, even when it is started from one.
    if cfg!(windows) {
        let level = if answer.use_stderr() { MessageLevel::Error } else { MessageLevel::Info };
        message_box(level, &answer.to_string());
    }
}

pub fn show(cause: &str) {
    let text = format!("error: {cause}");
    // If even this fails, there is no other place to say so.
    let _ = writeln!(io::stderr(), "{text}");
    // Started from a menu or an icon, the program would otherwise just fail to appear.
    if cfg!(windows) || !io::stderr().is_terminal() {
        message_box(MessageLevel::Error, &text);
    }
}

fn message_box(level: MessageLevel, text: &str) {
    MessageDialog::new().set_title("panelseq").set_level(level).set_description(text).show();
}
