//! The window. Views read the [`State`] and return [`Action`]s; menus, keys, dialogs, workers and tests all
//! change the state through those.

mod action;
mod command;
mod launch;
#[cfg(test)]
mod panel_tests;
mod picker;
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
    pub fn new(ctx: &Context, config_folder: Option<PathBuf>) -> Result<Self, String> {
        let state = State::new(config_folder)?;
        theme::install(ctx);
        ctx.set_theme(state.preferences.theme);
        let dialogs = state.plan_recovery.orphans().into_iter().map(Dialog::Recover).collect();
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
        if self.dialogs.is_empty() {
            actions.extend(Command::pressed(ui).map(Action::Command));
        }
        let dropped: Vec<PathBuf> =
            ui.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        actions.extend((!dropped.is_empty()).then_some(Action::Open(dropped)));

        self.views.show(ui, &self.state, &mut actions);
        if self.dialogs.last_mut().is_some_and(|dialog| !dialog.show(ui, &self.state, &mut actions)) {
            self.dialogs.pop();
            ui.request_repaint();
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

    /// On macOS, Cmd+Q and logging out end the program without a question, so the safety copy must not lag.
    fn on_exit(&mut self, _gl: Option<&eframe::glow::Context>) {
        self.keep_unsaved_work(f64::INFINITY);
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }
}
