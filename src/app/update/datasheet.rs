//! Opening a datasheet's PDF, and drawing its pages. Workers do both, so the window never waits.

use std::path::PathBuf;

use eframe::egui::{ColorImage, TextureOptions};

use crate::app::action::{DatasheetAction, PdfUse};
use crate::app::state::{Datasheet, DrawnPage, Editing};
use crate::app::views::dialogs::Dialog;
use crate::app::{Action, App, Failure, Tab};
use crate::datasheet::draft::Draft;
use crate::datasheet::import::Import;
use crate::datasheet::pdf::{PagePicture, PdfFile};
use crate::store::{FileError, file_name};

impl App {
    pub(super) fn run_datasheet(&mut self, action: DatasheetAction) -> Result<(), Failure> {
        match action {
            DatasheetAction::Open(path, purpose) => self.open_pdf(path, purpose),
            DatasheetAction::Read(file, page, purpose) => {
                self.read_pdf(file_name(&file.path), page, purpose, move || Ok(file));
            }
            DatasheetAction::HasRead(job, purpose, read) if job == self.state.pdf_job => {
                let (file, import) = (*read)?;
                self.show_pdf(job, purpose, file, import);
            }
            DatasheetAction::HasRead(..) => {}
            DatasheetAction::Draw { page, scale } => self.draw_page(page, scale),
            DatasheetAction::HasDrawn { job, page, scale, picture } => self.has_drawn(job, page, scale, picture),
            DatasheetAction::Show(is_shown) => {
                if let Some(datasheet) = self.datasheet() {
                    datasheet.is_shown = is_shown;
                }
            }
        }
        Ok(())
    }

    fn datasheet(&mut self) -> Option<&mut Datasheet> {
        self.state.editing.as_mut()?.datasheet.as_mut()
    }

    pub(super) fn pick_pdf(&mut self, purpose: PdfUse) {
        let open = |paths: Vec<PathBuf>| {
            Action::Datasheet(DatasheetAction::Open(paths.into_iter().next().unwrap_or_default(), purpose))
        };
        self.pick("Open a datasheet's PDF", None, Box::new(open));
    }

    /// Dropped on the editor, a PDF is for the panel in it. Anywhere else, it is for a new one.
    pub(super) fn open_dropped_pdf(&mut self, path: PathBuf) {
        let is_for_draft = self.state.editor_in_front().is_some_and(|editing| editing.datasheet.is_none());
        self.open_pdf(path, if is_for_draft { PdfUse::BesideDraft } else { PdfUse::NewPanel });
    }

    fn open_pdf(&mut self, path: PathBuf, purpose: PdfUse) {
        self.read_pdf(file_name(&path), None, purpose, move || PdfFile::load(&path));
    }

    fn read_pdf(
        &mut self,
        name: String,
        page: Option<usize>,
        purpose: PdfUse,
        load: impl FnOnce() -> Result<PdfFile, FileError> + Send + 'static,
    ) {
        self.state.notice = format!("Reading {name}…");
        self.state.pdf_job += 1;
        let job = self.state.pdf_job;
        self.workers.spawn(move || {
            let read = load().and_then(|file| file.import(page).map(|import| (file, import)));
            Some(Action::Datasheet(DatasheetAction::HasRead(job, purpose, Box::new(read))))
        });
    }

    /// Asks first, if it would replace a draft that has been changed.
    fn show_pdf(&mut self, job: u64, purpose: PdfUse, file: PdfFile, import: Import) {
        let replaces_draft = !matches!(purpose, PdfUse::BesideDraft);
        if replaces_draft && self.state.editing.as_ref().is_some_and(Editing::is_changed) {
            let again = DatasheetAction::HasRead(job, purpose, Box::new(Ok((file, import))));
            self.state.notice.clear();
            return self.dialogs.push(Dialog::UnsavedPanel(Some(Action::Datasheet(again))));
        }
        let editing = match (purpose, self.state.editing.take()) {
            (PdfUse::BesideDraft, Some(editing)) => editing,
            (PdfUse::Confirm(panel), _) => Editing::new(Draft::correcting(&panel)),
            _ => Editing::new(self.new_draft(&import, &file)),
        };
        // The status bar then says how to go on.
        self.state.notice.clear();
        self.remember(std::slice::from_ref(&file.path));
        self.state.editing.insert(editing).datasheet = Some(Datasheet::new(file, import, job));
        self.state.tab = Tab::Panel;
    }

    /// Its id is one that the library does not have yet.
    fn new_draft(&self, import: &Import, file: &PdfFile) -> Draft {
        let mut draft = import.draft(file);
        let usual = draft.definition.id.clone();
        let mut copy = 1;
        while self.state.library.entry(&draft.definition.id).is_some() {
            copy += 1;
            draft.definition.id = format!("{usual}-{copy}");
        }
        draft
    }

    fn draw_page(&mut self, page: usize, scale: f32) {
        let longest_side = self.ctx.input(|input| input.max_texture_side);
        let Some(datasheet) = self.datasheet().filter(|datasheet| !datasheet.is_drawing) else { return };
        datasheet.is_drawing = true;
        let (file, job) = (datasheet.file.clone(), datasheet.job);
        self.workers.spawn(move || {
            let picture = file.picture(page, scale, longest_side);
            Some(Action::Datasheet(DatasheetAction::HasDrawn { job, page, scale, picture }))
        });
    }

    fn has_drawn(&mut self, job: u64, page: usize, scale: f32, picture: Result<PagePicture, FileError>) {
        let picture = picture.map(|picture| {
            let image = ColorImage::from_rgba_premultiplied(picture.pixels, &picture.rgba);
            (self.ctx.load_texture("page", image, TextureOptions::LINEAR), picture.points.into())
        });
        if let Some(datasheet) = self.datasheet().filter(|datasheet| datasheet.job == job) {
            datasheet.is_drawing = false;
            datasheet.keep_page(page, DrawnPage { scale, picture });
        }
    }
}
