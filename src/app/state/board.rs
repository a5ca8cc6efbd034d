//! A board's configuration that is open, and its check against the plan's panel.

use crate::check::Status;
use crate::diagram::Configured;
use crate::firmware::read::Board;
use crate::firmware::{Cycle, Ramps};
use crate::plan::Plan;
use crate::verify::board::BoardCheck;

pub struct OpenBoard {
    pub board: Board,
    /// An index into the board's panels.
    pub chosen: usize,
    /// Without this, each ramp is anything that the datasheet allows.
    pub uses_planned_ramps: bool,
    pub check: BoardCheck,
    /// The lines that would mend it are on show.
    pub shows_fix: bool,
    /// `None` if no plan can switch as the configuration does.
    pub picture: Option<Configured>,
    /// The plan that `check` and `picture` were made with.
    plan: Plan,
}

impl OpenBoard {
    pub fn new(board: Board, chosen: usize, uses_planned_ramps: bool, plan: &Plan) -> Self {
        let panel = plan.panel();
        let ramps = if uses_planned_ramps { Ramps::of_plan(plan) } else { Ramps::by_limits(panel) };
        let check = BoardCheck::new(panel, &board.panels[chosen], &ramps);
        let picture = Configured::new(&Cycle::new(panel, &check.configuration, &ramps), plan);
        Self { board, chosen, uses_planned_ramps, check, shows_fix: false, picture, plan: plan.clone() }
    }

    /// `None` if the check was made for another panel or other ramps, and has not been made again yet.
    pub fn verdict_for(&self, plan: &Plan) -> Option<Status> {
        let is_current = if self.uses_planned_ramps {
            self.plan == *plan
        } else {
            self.plan.panel() == plan.panel() && self.plan.mode() == plan.mode()
        };
        is_current.then_some(self.check.report.verdict)
    }

    /// Checks again if the plan or its panel has changed.
    pub fn follow(self, plan: &Plan) -> Self {
        if self.plan == *plan {
            return self;
        }
        Self { shows_fix: self.shows_fix, ..Self::new(self.board, self.chosen, self.uses_planned_ramps, plan) }
    }
}
