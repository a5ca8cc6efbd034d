//! Saving an edited panel, and opening EDIDs and pictures.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::{Action, App, Failure, Tab};
use crate::display::edid::Edid;
use crate::display::picture;
use crate::panel::library::Library;
use crate::store::file_name;

impl App {
    pub(super) fn save_panel(&mut self) -> Result<(), Failure> {
        let Some(editing) = &self.state.editing else { return Ok(()) };
        let panel = editing.finished(&self.state.library)?;
        let path = self.state.library.save(&panel)?;
        self.state.library = Library::load_from(self.state.config_folder.as_deref());
        self.state.editing = None;
        // Where the plan holds none of the user's work, a new one takes its place and is not unsaved.
        if panel.id == self.state.panel().id && self.state.open_plan.holds_work() {
            self.apply(Action::edit(self.state.plan().moved_to(panel.clone())));
        } else {
            self.apply(Action::ChoosePanel(panel.clone()));
        }
        self.state.panel_differs = self.state.library.difference_from(self.state.panel());
        self.state.notice = format!("Saved {} to your library, as {}.", panel.title(), path.display());
        Ok(())
    }

    pub(super) fn open_edid(&mut self, path: &Path) -> Result<(), Failure> {
        let edid = Edid::load(path)?;
        self.apply(Action::ShowEdid(file_name(path), Box::new(edid)));
        Ok(())
    }

    pub(super) fn open_picture(&mut self, path: PathBuf) -> Result<(), Failure> {
        if !Tab::Pixels.suits(self.state.panel()) {
            let (path, panel) = (path.display(), self.state.panel().title());
            return Err(Failure::new(format!(
                "{path} is a picture, but the pixels of {panel} are not known. Add them in the Panel tab"
            )));
        }
        self.workers.spawn(move || {
            Some(
                picture::load(&path)
                    .map_or_else(Action::fail, |frame| Action::ShowPicture(file_name(&path), Arc::new(frame))),
            )
        });
        Ok(())
    }
}
