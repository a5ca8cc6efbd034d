//! A value with undo and redo.

use eframe::egui::Id;

const UNDO_STEPS: usize = 500;

pub struct History<T> {
    now: T,
    undo: Vec<T>,
    redo: Vec<T>,
    gesture: Option<Id>,
}

impl<T: PartialEq> History<T> {
    pub fn new(now: T) -> Self {
        Self { now, undo: Vec::new(), redo: Vec::new(), gesture: None }
    }

    pub fn now(&self) -> &T {
        &self.now
    }

    /// Edits in a row with the same id are one step. Returns whether anything changed.
    pub fn edit(&mut self, new: T, gesture: Option<Id>) -> bool {
        if new == self.now {
            return false;
        }
        let before = std::mem::replace(&mut self.now, new);
        if gesture.is_none() || gesture != self.gesture {
            self.undo.drain(..self.undo.len().saturating_sub(UNDO_STEPS));
            self.undo.push(before);
        }
        self.redo.clear();
        self.gesture = gesture;
        true
    }

    pub fn end_gesture(&mut self) {
        // A drag that ends where it began is no step.
        if self.gesture.take().is_some() {
            self.undo.pop_if(|before| *before == self.now);
        }
    }

    pub fn can_step(&self, back: bool) -> bool {
        !if back { &self.undo } else { &self.redo }.is_empty()
    }

    /// Undoes, or redoes.
    pub fn step(&mut self, back: bool) {
        let (from, to) = if back { (&mut self.undo, &mut self.redo) } else { (&mut self.redo, &mut self.undo) };
        to.extend(from.pop().map(|other| std::mem::replace(&mut self.now, other)));
        self.gesture = None;
    }
}
