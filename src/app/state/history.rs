//! A value with undo and redo.

use std::mem;

use eframe::egui::Id;

const MOST_UNDO_STEPS: usize = 500;

pub struct History<T> {
    current: T,
    /// The newest is last.
    earlier: Vec<T>,
    /// The values that were undone. The next one to redo is last.
    undone: Vec<T>,
    /// The drag or the text field that made the last edit.
    gesture: Option<Id>,
}

impl<T: PartialEq> History<T> {
    pub fn new(current: T) -> Self {
        Self { current, earlier: Vec::new(), undone: Vec::new(), gesture: None }
    }

    pub fn current(&self) -> &T {
        &self.current
    }

    /// Edits in a row from the same gesture are one undo step. Returns whether anything changed.
    pub fn edit(&mut self, new: T, gesture: Option<Id>) -> bool {
        if new == self.current {
            return false;
        }
        let before = mem::replace(&mut self.current, new);
        let continues_gesture = gesture.is_some() && gesture == self.gesture;
        if !continues_gesture {
            self.earlier.push(before);
            if self.earlier.len() > MOST_UNDO_STEPS {
                self.earlier.remove(0);
            }
        }
        self.undone.clear();
        self.gesture = gesture;
        true
    }

    /// A drag that ends where it began leaves no undo step.
    pub fn end_gesture(&mut self) {
        if self.gesture.take().is_some() {
            self.earlier.pop_if(|before| *before == self.current);
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn undo(&mut self) {
        if let Some(earlier) = self.earlier.pop() {
            self.undone.push(mem::replace(&mut self.current, earlier));
        }
        self.gesture = None;
    }

    pub fn redo(&mut self) {
        if let Some(undone) = self.undone.pop() {
            self.earlier.push(mem::replace(&mut self.current, undone));
        }
        self.gesture = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gesture_is_one_step_and_a_new_edit_ends_redo() {
        let drag = Some(Id::unique("drag"));
        let mut history = History::new(0);
        history.edit(1, None);
        history.edit(2, drag);
        history.edit(3, drag);
        history.undo();
        assert_eq!(*history.current(), 1);
        history.redo();
        assert_eq!(*history.current(), 3);
        history.undo();
        history.edit(4, None);
        assert!(!history.can_redo());
    }

    #[test]
    fn a_drag_that_ends_where_it_began_is_no_step() {
        let drag = Some(Id::unique("drag"));
        let mut history = History::new(0);
        history.edit(5, drag);
        history.edit(0, drag);
        history.end_gesture();
        assert!(!history.can_undo());
    }
}
