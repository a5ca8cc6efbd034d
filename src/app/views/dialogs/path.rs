//! Choosing a file by typing or from a list, for when the system has no file dialog.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{Button, Key, ScrollArea, TextEdit, Ui};

use super::{buttons, is_new};
use crate::app::Action;
use crate::app::picker::Request;
use crate::app::widgets::labelled;
use crate::store::file_name;

const MOST_LISTED: usize = 500;

pub struct PathDialog {
    request: Option<Request>,
    typed: String,
    /// The folder that was last listed, with the names in it. A folder's ends in a separator.
    listed: (PathBuf, Vec<String>),
    /// Files that are ticked, to be opened together.
    ticked: Vec<PathBuf>,
}

fn as_folder(path: &Path) -> String {
    format!("{}{MAIN_SEPARATOR}", path.display().to_string().trim_end_matches(is_separator))
}

impl PathDialog {
    pub fn new(request: Request) -> Self {
        let typed = request.folder.as_deref().map(as_folder).unwrap_or_default()
            + request.file_name.as_deref().unwrap_or_default();
        Self { request: Some(request), typed, listed: Default::default(), ticked: Vec::new() }
    }

    pub fn title(&self) -> String {
        self.request.as_ref().map(|request| request.title.clone()).unwrap_or_default()
    }

    /// As a shell or a file manager would give it: with `~`, or in quotes.
    fn path(&self) -> PathBuf {
        let typed = self.typed.trim().trim_matches('"');
        let in_home = typed.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
        in_home.unwrap_or_else(|| typed.into())
    }

    pub fn show(&mut self, ui: &mut Ui, out: &mut Vec<Action>) -> bool {
        let saving = self.request.as_ref().and_then(|request| request.file_name.clone());
        let field = labelled(ui.add(TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY)), "Path");
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        let (mut path, before) = (self.path(), self.typed.clone());
        let usual_extension = saving.as_deref().and_then(|name| Path::new(name).extension());
        if let Some(extension) =
            usual_extension.filter(|_| path.extension().is_none() && !path.is_dir() && !before.ends_with(is_separator))
        {
            path.set_extension(extension);
        }
        let lost =
            saving.is_some() && path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir());
        let picked = self.list(ui, &path, saving.as_deref());
        let (verb, note) = match saving {
            Some(_) if lost => ("Save here", "There is no such folder.".to_owned()),
            Some(_) if path.is_file() => ("Replace", "A file of this name exists.".to_owned()),
            Some(_) => ("Save here", String::new()),
            None if !self.ticked.is_empty() => {
                ("Open", self.ticked.iter().map(|path| file_name(path)).collect::<Vec<_>>().join(" + "))
            }
            None => ("Open", "Type a path, or click one or more files.".to_owned()),
        };
        ui.weak(note);
        let new = is_new(ui);
        // Enter alone does not replace a file: it goes to the button.
        let asks = entered && saving.is_some() && path.is_file();
        if asks {
            ui.data_mut(|data| data.remove::<u64>(ui.layer_id().id));
        }
        let answer = buttons(ui, &[verb, "Cancel"]).or((entered && !asks).then_some(0)).or(picked.then_some(0));
        let paths = if self.ticked.is_empty() || (entered && path.is_file()) {
            vec![path.clone()]
        } else {
            self.ticked.clone()
        };
        if answer == Some(0) && paths[0].is_dir() {
            self.typed = as_folder(&path) + saving.as_deref().unwrap_or_default();
        } else if answer == Some(0) && !lost && !paths[0].as_os_str().is_empty() {
            out.extend(self.request.take().map(|request| (request.chosen)(paths)));
        }
        if new || self.typed != before || (entered && !asks) {
            field.request_focus();
            let (mut state, end) = (TextEdit::load_state(ui, field.id).unwrap_or_default(), self.typed.chars().count());
            // At first, typing replaces the whole path.
            state
                .cursor
                .set_char_range(Some(CCursorRange::two(CCursor::new(if new { 0 } else { end }), CCursor::new(end))));
            state.store(ui, field.id);
        }
        self.request.is_some() && answer != Some(1)
    }

    /// Returns whether a file was double-clicked.
    fn list(&mut self, ui: &mut Ui, path: &Path, saving: Option<&str>) -> bool {
        let folder = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
        if self.listed.0 != folder {
            let entries = fs::read_dir(folder).into_iter().flatten().flatten().take(20_000).map(|entry| entry.path());
            let mut names: Vec<String> = entries
                .map(|path| if path.is_dir() { as_folder(Path::new(&file_name(&path))) } else { file_name(&path) })
                .collect();
            names.retain(|name| !name.starts_with('.'));
            names.sort_by_key(|name| (!name.ends_with(MAIN_SEPARATOR), name.to_lowercase()));
            self.listed = (folder.to_owned(), [as_folder(Path::new(".."))].into_iter().chain(names).collect());
        }
        let start = if saving.is_some() || path.exists() { String::new() } else { file_name(path).to_lowercase() };
        let height = (ui.content_rect().height() - 230.0).clamp(60.0, 280.0);
        let mut picked = false;
        ScrollArea::vertical().auto_shrink(false).max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for name in self.listed.1.iter().filter(|name| name.to_lowercase().starts_with(&start)).take(MOST_LISTED) {
                let whole = if name.starts_with("..") {
                    folder.parent().unwrap_or(folder).to_owned()
                } else {
                    folder.join(name)
                };
                let entry =
                    ui.add(Button::selectable(self.ticked.contains(&whole), name).sense(eframe::egui::Sense::CLICK));
                if !entry.clicked() {
                } else if name.ends_with(MAIN_SEPARATOR) {
                    let kept = saving.map(|usual| if path.is_dir() { usual.to_owned() } else { file_name(path) });
                    self.typed = as_folder(&whole) + &kept.unwrap_or_default();
                } else if saving.is_some() {
                    self.typed = whole.display().to_string();
                } else if self.ticked.contains(&whole) && !entry.double_clicked() {
                    self.ticked.retain(|other| *other != whole);
                } else {
                    picked = entry.double_clicked();
                    self.ticked.extend((!self.ticked.contains(&whole)).then_some(whole));
                }
            }
        });
        picked
    }
}
