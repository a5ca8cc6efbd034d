//! A plan as a RON file. It holds a copy of its panel, so it opens on any machine.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Plan, Tolerance};
use crate::panel::{Definition, EdgeId, EdgeName, Mode, Panel, Problem, UnknownName};
use crate::store::{self, Document, FileError, Version, is_default};
use crate::time::Time;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Plan", deny_unknown_fields)]
struct PlanFile {
    version: Version,
    #[serde(default, skip_serializing_if = "is_default")]
    name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    notes: String,
    edges: Vec<(EdgeName, Time)>,
    #[serde(default, skip_serializing_if = "is_default")]
    tolerance: Tolerance,
    #[serde(default, skip_serializing_if = "is_default")]
    mode: Option<Mode>,
    panel: Definition,
}

impl Document for PlanFile {
    const NAME: &str = "Plan";
    const VERSION: u32 = 2;
}

/// The edges that a file lists. The others of the next cycle follow from these.
fn stored_edges(panel: &Panel) -> impl Iterator<Item = EdgeId> {
    panel.edge_ids().filter(|id| !panel.edge(*id).next || *id == panel.cycle().to)
}

impl Plan {
    pub fn from_ron(text: &str, path: &Path) -> Result<Self, FileError> {
        Self::from_file(PlanFile::from_ron(text, path)?).map_err(|problem| problem.in_file(text, path))
    }

    pub fn load(path: &Path) -> Result<Self, FileError> {
        Self::from_ron(&store::read_text(path)?, path)
    }

    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        let text = self.to_ron();
        if text.len() as u64 > store::MAX_BYTES {
            return Err(FileError::new(path, "would be larger than 1 MiB and could not be opened; shorten the notes"));
        }
        store::write(path, text.as_bytes())
    }

    pub fn to_ron(&self) -> String {
        let panel = self.panel();
        let mut edges: Vec<_> = stored_edges(panel).map(|id| (panel.edge_name(id), self.time(id))).collect();
        edges.sort_by_key(|(_, time)| *time);
        let file = PlanFile {
            // Format 2 differs from format 1 only in the panel that it may hold.
            version: panel.version,
            name: self.name.clone(),
            notes: self.notes.clone(),
            edges,
            tolerance: self.tolerance,
            mode: self.mode(),
            panel: panel.definition().clone(),
        };
        file.to_ron(3)
    }

    fn from_file(file: PlanFile) -> Result<Self, Problem> {
        if file.panel.version.0 > Definition::VERSION {
            return Err(Problem::new("its panel is from a newer panelseq. Update panelseq to open it", &["panel:"]));
        }
        let panel = Arc::new(Panel::new(file.panel)?);
        let known: Vec<(EdgeId, EdgeName)> = stored_edges(&panel).map(|id| (id, panel.edge_name(id))).collect();
        let mut times = vec![None; panel.edges().len()];
        for (name, time) in &file.edges {
            let here = |cause: &dyn Display| Problem::new(cause, &["edges:", &format!("\"{name}\"")]);
            let Some((id, _)) = known.iter().find(|(_, other)| other == name) else {
                return Err(here(&UnknownName::new("edge", &name.to_string(), known.iter().map(|(_, name)| name))));
            };
            if times[id.0].replace(*time).is_some() {
                return Err(here(&format!("\"{name}\" is listed twice")));
            }
        }
        if let Some((_, name)) = known.iter().find(|(id, _)| times[id.0].is_none()) {
            return Err(Problem::new(format!("\"{name}\" has no time; add a line for it"), &["edges:"]));
        }
        let times = times.into_iter().map(Option::unwrap_or_default).collect();
        let mut plan = Self::blank(panel).with_times(times).map_err(|cause| Problem::new(cause, &["edges:"]))?;
        plan.tolerance = file.tolerance.checked().map_err(|cause| Problem::new(cause, &["tolerance:"]))?;
        plan.set_mode(file.mode.map(Mode::checked).transpose().map_err(|cause| Problem::new(cause, &["mode:"]))?);
        (plan.name, plan.notes) = (file.name, file.notes);
        Ok(plan)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::library::built_in;

    #[test]
    fn a_plans_mode_is_stored_and_stays_with_its_panel() {
        let mut plan = Plan::new(built_in("b140xw03-v2")).unwrap();
        assert_eq!(plan.mode_in_force().unwrap().clock_khz, 69_300);
        plan.set_mode(Some(Mode::new(72_000, [1366, 48, 32, 54], [768, 3, 6, 23])));
        assert_eq!(Plan::from_ron(&plan.to_ron(), Path::new("p.ron")).unwrap().mode_in_force(), plan.mode());
        assert_eq!(plan.with_usual_margins().unwrap().mode(), plan.mode());
        assert_eq!(plan.moved_to(built_in("b140xw03-v2")).unwrap().mode(), plan.mode());
        assert_eq!(plan.moved_to(built_in("b156rw01-v3")).unwrap().mode(), None);
    }
}
