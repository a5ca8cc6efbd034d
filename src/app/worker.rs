//! Slow work runs on its own thread, and answers with an [`Action`].

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use eframe::egui::Context;

use super::Action;

const INTERNAL_ERROR: &str = "panelseq had an internal error. Your plan is still open. Please report this.";

pub struct Workers {
    sender: Sender<Action>,
    receiver: Receiver<Action>,
    ctx: Context,
}

impl Workers {
    pub fn new(ctx: &Context) -> Self {
        let (sender, receiver) = channel();
        Self { sender, receiver, ctx: ctx.clone() }
    }

    /// A job that panics shows an error, and the window goes on.
    pub fn spawn(&self, job: impl FnOnce() -> Option<Action> + Send + 'static) {
        let sender = self.sender.clone();
        let ctx = self.ctx.clone();
        thread::spawn(move || {
            let answer = catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|_| Some(Action::fail(INTERNAL_ERROR)));
            if let Some(action) = answer
                && sender.send(action).is_ok()
            {
                ctx.request_repaint();
            }
        });
    }

    /// The answers that have come since the last call.
    pub fn finished(&self) -> Vec<Action> {
        self.receiver.try_iter().collect()
    }
}
