//! Work that runs off the window's thread, and answers with an [`Action`].

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use eframe::egui::Context;

use super::Action;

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

    pub fn spawn(&self, job: impl FnOnce() -> Option<Action> + Send + 'static) {
        let (sender, ctx) = (self.sender.clone(), self.ctx.clone());
        thread::spawn(move || {
            let broke = |_| {
                Some(Action::Fail(
                    "panelseq met an internal error. Your plan is still open; please report this.".to_owned(),
                ))
            };
            if catch_unwind(AssertUnwindSafe(job))
                .unwrap_or_else(broke)
                .is_some_and(|action| sender.send(action).is_ok())
            {
                ctx.request_repaint();
            }
        });
    }

    pub fn finished(&self) -> Vec<Action> {
        self.receiver.try_iter().collect()
    }
}
