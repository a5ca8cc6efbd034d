//! A board's configuration that is open, and its check against the plan's panel.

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
        Self { board, chosen, uses_planned_ramps, check, picture, plan: plan.clone() }
    }

    /// Checks again if the plan or its panel has changed.
    pub fn follow(self, plan: &Plan) -> Self {
        if self.plan == *plan { self } else { Self::new(self.board, self.chosen, self.uses_planned_ramps, plan) }
    }
}
