//! Saving an edited panel, and opening EDIDs and pictures.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::views::pixels::picture;
use crate::app::{Action, App, Tab};
use crate::display::edid::Edid;
use crate::panel::library::Library;
use crate::store::file_name;

impl App {
    pub(super) fn save_panel(&mut self) -> Result<(), String> {
        let Some(editing) = &self.state.editing else { return Ok(()) };
        let panel = editing.finished(&self.state.library)?;
        let path = self.state.library.save(&panel)?;
        self.state.library = Library::load_from(self.state.config_folder.as_deref());
        self.state.editing = None;
        let moved = (panel.id == self.state.panel().id).then(|| self.state.plan().moved_to(panel.clone()));
        self.apply(moved.map_or(Action::ChoosePanel(panel.clone()), Action::edit));
        self.state.panel_differs = self.state.library.difference_from(self.state.panel());
        let unused = if *self.state.panel() == panel { "" } else { " Choose it at the top to plan and check with it." };
        self.state.notice = format!("Saved {} as {}.{unused}", panel.title(), path.display());
        Ok(())
    }

    pub(super) fn open_edid(&mut self, path: &Path) -> Result<(), String> {
        let edid = Edid::load(path).map_err(|error| error.to_string())?;
        self.apply(Action::ShowEdid(file_name(path), Box::new(edid)));
        Ok(())
    }

    pub(super) fn open_picture(&mut self, path: PathBuf) -> Result<(), String> {
        if !Tab::Pixels.suits(self.state.panel()) {
            let (path, panel) = (path.display(), self.state.panel().title());
            return Err(format!("{path} is a picture, but the pixels of {panel} are not known. Add them under Panel"));
        }
        self.workers.spawn(move || {
            Some(
                picture::load(&path)
                    .map_or_else(Action::Fail, |frame| Action::ShowPicture(file_name(&path), Arc::new(frame))),
            )
        });
        Ok(())
    }
}
