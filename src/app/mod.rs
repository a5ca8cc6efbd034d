//! The window. Input from the user goes in, and changes to the [`State`] come out.
//!
//! In each frame, `views/` draws the state and returns [`Action`]s, and `update/` carries them out. Menus, keys,
//! dialogs, workers and tests all use the same actions. Start with [`App::show`], and then read `action.rs`.
//!
//! | To add | Change |
//! | --- | --- |
//! | A menu item or a key | The table in `command.rs`, `update/commands.rs`, and the menus in `views/shell.rs` |
//! | A tab | [`Tab`], and a view in `views/` |
//! | A kind of file to open | `update/files.rs` |
//! | A colour or a size | `theme.rs` |

mod action;
#[cfg(test)]
mod board_tests;
#[cfg(test)]
mod capture_tests;
mod command;
#[cfg(test)]
mod datasheet_tests;
#[cfg(test)]
mod errand_tests;
mod failure;
mod file_dialog;
mod folder_list;
mod launch;
#[cfg(test)]
mod panel_tests;
#[cfg(test)]
mod sight_tests;
mod state;
#[cfg(test)]
mod tests;
mod theme;
mod update;
mod views;
mod widgets;
mod worker;

use std::path::PathBuf;

use eframe::egui::{self, Context, Ui, ViewportCommand};

pub use action::{Action, Tab};
use command::Command;
pub use failure::Failure;
pub use launch::main;
use state::State;
use views::Views;
use views::dialogs::Dialog;
use worker::Workers;

pub struct App {
    state: State,
    views: Views,
    /// The last is in front.
    dialogs: Vec<Dialog>,
    workers: Workers,
    ctx: Context,
    title: String,
    quitting: bool,
}

impl App {
    /// Without a configuration folder, nothing is remembered.
    pub fn new(ctx: &Context, config_folder: Option<PathBuf>) -> Result<Self, Failure> {
        let state = State::new(config_folder)?;
        theme::install(ctx);
        ctx.set_theme(state.preferences.theme);
        let dialogs = state.plan_recovery.found_work().into_iter().map(Dialog::Recover).collect();
        let workers = Workers::new(ctx);
        Ok(Self {
            state,
            views: Views::default(),
            dialogs,
            workers,
            ctx: ctx.clone(),
            title: String::new(),
            quitting: false,
        })
    }

    /// Builds one frame, and carries out what it asked for.
    pub fn show(&mut self, ui: &mut Ui) {
        let mut actions = self.workers.finished();
        if let Some(command) = Command::pressed(ui, !self.dialogs.is_empty()) {
            actions.push(Action::Command(command));
        }
        let dropped: Vec<PathBuf> =
            ui.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        if !dropped.is_empty() {
            actions.push(Action::Open(dropped));
        }

        self.views.show(ui, &self.state, &mut actions);
        if let Some(dialog) = self.dialogs.last_mut() {
            let stays_open = dialog.show(ui, &self.state, &mut actions);
            if !stays_open {
                self.dialogs.pop();
                ui.request_repaint();
            }
        }
        for action in actions {
            self.apply(action);
            ui.request_repaint();
        }
        self.keep_unsaved_work(ui.input(|input| input.time));
        let title = self.state.title();
        if self.title != title {
            ui.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for App {
    /// This runs for a minimised window too.
    fn logic(&mut self, ctx: &Context, _frame: &mut eframe::Frame) {
        if ctx.input(|input| input.viewport().close_requested()) && !self.quitting {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            self.apply(Action::Command(Command::Quit));
            ctx.request_repaint();
        }
    }

    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.show(ui);
    }

    /// On macOS, the Dock's Quit and logging out end the program without a question, so the safety copy is written at once.
    fn on_exit(&mut self, _gl: Option<&eframe::glow::Context>) {
        self.keep_unsaved_work(f64::INFINITY);
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }
}
