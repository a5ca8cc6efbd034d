//! The diagram of a panel that is being edited, in which a row's edges are clicked.

use eframe::egui::Ui;

use super::{Diagram, Edges, Scene};
use crate::app::Action;
use crate::app::state::Editing;
use crate::check::Subject;
use crate::panel::{EdgeId, EdgeName};
use crate::timeline::Timeline;

pub enum Clicked {
    Edge(EdgeName),
    /// The arrow of the row with this id.
    Row(String),
}

impl Diagram {
    /// Lights the `chosen` row. It marks that row's edges, or else the first of the two clicks that change them.
    pub fn show_draft(
        &mut self,
        ui: &mut Ui,
        editing: &Editing,
        chosen: Option<&str>,
        first_click: Option<&EdgeName>,
        out: &mut Vec<Action>,
    ) -> Option<Clicked> {
        let (plan, report) = editing.preview.as_ref()?;
        let panel = plan.panel();
        let chosen = panel.parameter_ids().find(|id| Some(panel.parameter(*id).id.as_str()) == chosen);
        let marked: Vec<EdgeId> = match first_click {
            Some(start) => panel.edge_ids().filter(|id| panel.edge_name(*id) == *start).collect(),
            None => chosen.map(|id| panel.interval(id)).into_iter().flat_map(|span| [span.from, span.to]).collect(),
        };
        let timeline = Timeline::of_plan(plan);
        let scene = Scene::of_plan(plan, &timeline, &report.findings);
        let scene = Scene { edges: Edges::Click, marked: &marked, lit: chosen.map(Subject::Parameter), ..scene };
        let pointing = self.show(ui, scene, out);
        match (pointing.clicked_edge, pointing.clicked) {
            (Some(edge), _) => Some(Clicked::Edge(panel.edge_name(edge))),
            (None, Some(Subject::Parameter(row))) => Some(Clicked::Row(panel.parameter(row).id.clone())),
            _ => None,
        }
    }
}
