//! The list of shortcuts, and what the app is.

use eframe::egui::{Grid, Ui};

use super::buttons;
use crate::app::command::Command;
use crate::app::state::State;

const COLUMN_WIDTH: f32 = 280.0;
const GESTURES: [(&str, &str); 11] = [
    ("Drag an edge", "Move it and what follows"),
    ("Shift+drag", "Move it alone"),
    ("{cmd} in a drag", "Do not snap"),
    ("Esc in a drag", "Put it back"),
    ("Wheel, pinch", "Zoom at the pointer"),
    ("Drag the background", "Pan; a double click fits"),
    ("Tab", "Go to the next control"),
    ("Arrow keys", "Move it by 1 ms"),
    ("Shift, Alt+arrows", "By 10 ms, by 0.1 ms"),
    ("{cmd}+V", "Paste a table, mode or EDID"),
    ("{cmd}+1, 2, 3…", "Show a tab"),
];

pub fn shortcuts(ui: &mut Ui) -> bool {
    let cmd = if ui.os().is_mac() { "Cmd" } else { "Ctrl" };
    let keyed = Command::ALL.iter().filter(|command| command.shortcut().is_some());
    let keys = keyed.map(|command| (command.shortcut_text(ui), command.label().trim_end_matches('…')));
    let rows: Vec<(String, &str)> =
        GESTURES.iter().map(|(how, what)| (how.replace("{cmd}", cmd), *what)).chain(keys).collect();
    let columns = ((ui.available_width() / COLUMN_WIDTH) as usize).max(1);
    ui.horizontal_top(|ui| {
        for (at, rows) in rows.chunks(rows.len().div_ceil(columns)).enumerate() {
            Grid::new(at).spacing([10.0, 3.0]).min_row_height(18.0).show(ui, |ui| {
                for (how, what) in rows {
                    ui.strong(how);
                    ui.weak(*what);
                    ui.end_row();
                }
            });
            ui.add_space(14.0);
        }
    });
    buttons(ui, &["Close"]).is_none()
}

pub fn about(ui: &mut Ui, state: &State) -> bool {
    ui.label(format!("panelseq {}. {}.", env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_DESCRIPTION")));
    ui.label(format!("Licence: {}. The command line is panelseq.", env!("CARGO_PKG_LICENSE")));
    if let Some(folder) = &state.config_folder {
        ui.weak(format!("Your panels and preferences are in {}", folder.display()));
    }
    buttons(ui, &["Close"]).is_none()
}
