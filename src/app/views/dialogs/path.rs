//! Choosing a file by typing its path or from a list, for when the system has no file dialog.

use std::path::{Path, PathBuf};

use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{Button, Key, Response, ScrollArea, Sense, TextEdit, Ui};

use super::{buttons, give_keyboard_again, is_new};
use crate::app::Action;
use crate::app::action::FileRequest;
use crate::app::folder_list::{self, FolderEntry, typed_path, with_separator};
use crate::app::widgets::labelled;
use crate::store::file_name;

const MOST_LISTED: usize = 500;

pub struct PathDialog {
    /// It is taken out when it is answered.
    request: Option<FileRequest>,
    typed: String,
    listed_folder: PathBuf,
    entries: Vec<FolderEntry>,
    /// Files that were clicked, to be opened together.
    selected: Vec<PathBuf>,
}

impl PathDialog {
    pub fn new(request: FileRequest) -> Self {
        let folder = request.folder.as_deref().map(with_separator).unwrap_or_default();
        Self {
            typed: folder + request.file_name.as_deref().unwrap_or_default(),
            request: Some(request),
            listed_folder: PathBuf::new(),
            entries: Vec::new(),
            selected: Vec::new(),
        }
    }

    pub fn title(&self) -> String {
        self.request.as_ref().map(|request| request.title.clone()).unwrap_or_default()
    }

    pub fn show(&mut self, ui: &mut Ui, out: &mut Vec<Action>) -> bool {
        let save_name = self.request.as_ref().and_then(|request| request.file_name.clone());
        let save_name = save_name.as_deref();
        let field = labelled(ui.add(TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY)), "Path");
        let typed_before = self.typed.clone();
        let path = typed_path(&self.typed, save_name);
        let double_clicked = self.list(ui, &path, save_name);

        let is_saving = save_name.is_some();
        let would_replace = is_saving && path.is_file();
        let has_no_folder =
            is_saving && path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir());
        let (verb, note) = if has_no_folder {
            ("Save here", "There is no such folder.".to_owned())
        } else if would_replace {
            ("Replace", "A file of this name exists.".to_owned())
        } else if is_saving {
            ("Save here", String::new())
        } else if self.selected.is_empty() {
            ("Open", "Type a path, or click one or more files.".to_owned())
        } else {
            ("Open", self.selected.iter().map(|path| file_name(path)).collect::<Vec<_>>().join(" + "))
        };
        ui.weak(note);

        let has_just_opened = is_new(ui);
        let mut entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        // Enter in the field does not replace a file. It only moves the keyboard to the Replace button.
        if entered && would_replace {
            give_keyboard_again(ui);
            entered = false;
        }
        let button = buttons(ui, &[verb, "Cancel"]);
        if button == Some(1) {
            return false;
        }
        if button == Some(0) || entered || double_clicked {
            let takes_typed = self.selected.is_empty() || (entered && path.is_file());
            let paths = if takes_typed { vec![path] } else { self.selected.clone() };
            if paths[0].is_dir() {
                self.typed = with_separator(&paths[0]) + save_name.unwrap_or_default();
            } else if !has_no_folder
                && !paths[0].as_os_str().is_empty()
                && let Some(request) = self.request.take()
            {
                out.push((request.chosen)(paths));
            }
        }
        if has_just_opened || entered || self.typed != typed_before {
            self.focus_field(ui, &field, has_just_opened);
        }
        self.request.is_some()
    }

    /// With `select_all`, typing replaces the whole path. Otherwise it goes on at the end.
    fn focus_field(&self, ui: &Ui, field: &Response, select_all: bool) {
        field.request_focus();
        let end = self.typed.chars().count();
        let start = if select_all { 0 } else { end };
        let mut state = TextEdit::load_state(ui, field.id).unwrap_or_default();
        state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(start), CCursor::new(end))));
        state.store(ui, field.id);
    }

    /// Returns whether a file to open was double-clicked.
    fn list(&mut self, ui: &mut Ui, path: &Path, save_name: Option<&str>) -> bool {
        let folder = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
        if self.listed_folder != folder {
            self.entries = folder_list::list(folder);
            self.listed_folder = folder.to_owned();
        }
        // A half-typed name narrows the list.
        let prefix = if save_name.is_some() || path.exists() { String::new() } else { file_name(path).to_lowercase() };
        let shown = self.entries.iter().filter(|entry| entry.name.to_lowercase().starts_with(&prefix));
        let height = (ui.content_rect().height() - 230.0).clamp(60.0, 280.0);
        let mut clicked = None;
        ScrollArea::vertical().auto_shrink(false).max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for entry in shown.take(MOST_LISTED) {
                let button = Button::selectable(self.selected.contains(&entry.path), &entry.name).sense(Sense::CLICK);
                let response = ui.add(button);
                if response.clicked() {
                    clicked = Some((entry, response.double_clicked()));
                }
            }
        });

        let Some((entry, double_clicked)) = clicked else { return false };
        if entry.is_folder {
            let name = match save_name {
                None => String::new(),
                Some(usual) if path.is_dir() => usual.to_owned(),
                Some(_) => file_name(path),
            };
            self.typed = with_separator(&entry.path) + &name;
            return false;
        }
        if save_name.is_some() {
            self.typed = entry.path.display().to_string();
            return false;
        }
        if !self.selected.contains(&entry.path) {
            self.selected.push(entry.path.clone());
        } else if !double_clicked {
            self.selected.retain(|other| *other != entry.path);
        }
        double_clicked
    }
}
