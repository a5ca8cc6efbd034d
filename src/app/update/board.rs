//! Opening a board's configuration, and keeping its check up to date.

use std::path::PathBuf;

use crate::app::action::BoardAction;
use crate::app::state::OpenBoard;
use crate::app::{App, Failure, Tab};
use crate::firmware::read;
use crate::store::file_name;

impl App {
    pub(super) fn change_board(&mut self, action: BoardAction) -> Result<(), Failure> {
        let plan = self.state.plan().clone();
        let checked_again = |old: &OpenBoard, chosen: usize, uses_planned_ramps: bool| {
            let mut new = OpenBoard::new(old.board.clone(), chosen, uses_planned_ramps, &plan);
            new.shows_fix = old.shows_fix;
            new
        };
        match (action, &mut self.state.board) {
            (BoardAction::Open(paths), _) => self.open_board(&paths)?,
            (BoardAction::Close, board) => *board = None,
            (BoardAction::Choose(chosen), Some(old)) if chosen < old.board.panels.len() => {
                *old = checked_again(old, chosen, old.uses_planned_ramps);
            }
            (BoardAction::UsePlannedRamps(planned), Some(old)) => *old = checked_again(old, old.chosen, planned),
            (BoardAction::ShowFix(is_shown), Some(board)) => board.shows_fix = is_shown,
            (BoardAction::Choose(_) | BoardAction::UsePlannedRamps(_) | BoardAction::ShowFix(_), _) => {}
        }
        Ok(())
    }

    pub(super) fn open_board(&mut self, paths: &[PathBuf]) -> Result<(), Failure> {
        let board = read::files(paths)?;
        // Reading the same files again, after a change to them, keeps what the user chose.
        let before = self.state.board.as_ref().filter(|old| old.board.paths == board.paths);
        let chosen = before.map(|old| old.chosen).filter(|chosen| *chosen < board.panels.len());
        let uses_planned_ramps = before.is_some_and(|old| old.uses_planned_ramps);
        let identity = &board.panels[chosen.unwrap_or(0)].identity;
        self.state.notice =
            format!("Opened {}", paths.iter().map(|path| file_name(path)).collect::<Vec<_>>().join(" and "));

        // A plan that holds none of the user's work gives way to the panel that the file names.
        let has_work = self.state.open_plan.holds_work();
        if let [named] = &identity.panels_in(&self.state.library)[..]
            && !(has_work || chosen.is_some() || identity.names(self.state.panel()))
        {
            self.start_plan(named.clone())?;
            self.state.notice += &format!(", and chose {} because the file names it.", named.title());
        }
        self.state.board = Some(OpenBoard::new(board, chosen.unwrap_or(0), uses_planned_ramps, self.state.plan()));
        self.state.tab = Tab::Board;
        self.views.board = Default::default();
        self.remember(paths);
        Ok(())
    }

    /// For a change of the plan alone, the check is made again only while it is on show, so that a drag stays quick.
    pub(super) fn keep_board_up_to_date(&mut self, has_other_panel: bool) {
        if self.state.tab == Tab::Board || has_other_panel {
            self.state.board = self.state.board.take().map(|board| board.follow(self.state.plan()));
        }
    }
}
