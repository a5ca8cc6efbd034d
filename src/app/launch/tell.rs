//! Speaks to the user when there is no window, and perhaps no terminal either.

use std::io::{self, IsTerminal, Write};

use rfd::{MessageDialog, MessageLevel};

/// Shows the help, the version, or what is wrong with the arguments.
pub fn about_arguments(answer: &clap::Error) {
    // A closed pipe is no error.
    let _ = answer.print();
    // On Windows the program has no console, even when it is started from one.
    if cfg!(windows) {
        let level = if answer.use_stderr() { MessageLevel::Error } else { MessageLevel::Info };
        message_box(level, &answer.to_string());
    }
}

pub fn failure(cause: &str) {
    let text = format!("error: {cause}");
    // There is nowhere left to report a failure to report.
    let _ = writeln!(io::stderr(), "{text}");
    // Started from a menu or an icon, the program would otherwise just fail to appear.
    if cfg!(windows) || !io::stderr().is_terminal() {
        message_box(MessageLevel::Error, &text);
    }
}

fn message_box(level: MessageLevel, text: &str) {
    MessageDialog::new().set_title("panelseq").set_level(level).set_description(text).show();
}
