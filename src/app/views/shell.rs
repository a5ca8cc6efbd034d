//! What surrounds every view: menus, the choice of panel, the tabs and the status bar.

use std::time::Duration;

use eframe::egui::{
    self, Align, Button, Frame, Label, Layout, Margin, ProgressBar, RichText, ScrollArea, Shape, Stroke, Ui, vec2,
};

use super::sequence::Diagram;
use super::{next_step, start, tabs};
use crate::app::command::Command;
use crate::app::state::{Preferences, State, ThemeChoice};
use crate::app::theme::Palette;
use crate::app::widgets::{is_narrow, labelled};
use crate::app::{Action, Tab};
use crate::export::ReportFormat;
use crate::store::file_name;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(80);
/// With less room at its end, a toolbar leaves a control to the View menu, so that it keeps to one line.
const ROOM_FOR_COMPRESS_AND_FIT: f32 = 110.0;
const ROOM_FOR_CURSORS_TOO: f32 = 175.0;
const PANEL_CHOICE_SHARE: f32 = 0.195;
const WIDEST_PANEL_CHOICE: f32 = 220.0;
/// For the menu's button above it, and its frame.
const ROOM_AROUND_A_MENU: f32 = 44.0;

pub fn top_bar(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    let frame = Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(8, 5));
    egui::Panel::top("top").frame(frame).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.scope(|ui| {
                egui::containers::menu::menu_style(ui.style_mut());
                ui.spacing_mut().button_padding.x = 6.0;
                ui.spacing_mut().item_spacing.x = 0.0;
                menus(ui, state, out);
            });
            ui.separator();
            panel_choice(ui, state, out);
            ui.separator();
            tabs::show(ui, state, out);
        });
    });
}

fn menus(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    use Command::*;
    let group = |ui: &mut Ui, out: &mut Vec<Action>, commands: &[Command]| {
        for command in commands {
            command.menu_item(ui, state, out);
        }
    };
    long_menu(ui, "File", |ui| {
        group(ui, out, &[NewPlan, ChoosePanel, OpenDatasheet, Open, OpenPath]);
        ui.add_enabled_ui(!state.preferences.recent.is_empty(), |ui| {
            ui.menu_button("Open recent", |ui| recent_files(ui, state, out))
        });
        ui.menu_button("Examples", |ui| start::examples_menu(ui, out));
        ui.separator();
        group(ui, out, &[Save, SaveAs, Export]);
        ui.separator();
        group(ui, out, &[AddCapture, AddFile, Reload, ImportSettings, SaveBench]);
        ui.add_enabled_ui(Report.is_enabled(state), |ui| {
            ui.menu_button("Save report", |ui| report_formats(ui, state, out))
        });
        group(ui, out, &[CloseCapture]);
        ui.separator();
        group(ui, out, &[Quit]);
    });
    ui.menu_button("Edit", |ui| {
        group(ui, out, &[Undo, Redo]);
        ui.separator();
        group(ui, out, &[Fastest, Fix, UsualMargins, CycleToPlan, Details]);
    });
    long_menu(ui, "View", |ui| {
        group(ui, out, &[Fit, FitAll, ZoomIn, ZoomOut, Compress]);
        ui.separator();
        group(ui, out, &[Cursors, SwapCursors, PreviousEdge, NextEdge, GoToTable, GoToEdges]);
        ui.separator();
        let mut shows_start = state.shows_start();
        if ui.checkbox(&mut shows_start, "Ways to start, above the plan").changed() {
            out.push(Action::ShowStart(shows_start));
        }
        ui.separator();
        for (theme, name) in
            [(ThemeChoice::System, "Theme of the system"), (ThemeChoice::Light, "Light"), (ThemeChoice::Dark, "Dark")]
        {
            if ui.radio(state.preferences.theme == theme, name).clicked() {
                out.push(Action::SetPreferences(Preferences { theme, ..state.preferences.clone() }));
            }
        }
        ui.separator();
        ui.menu_button("Size of the interface", egui::gui_zoom::zoom_menu_buttons);
    });
    ui.menu_button("Help", |ui| group(ui, out, &[Shortcuts, About]));
}

/// A menu that scrolls where the window is too low for it.
fn long_menu(ui: &mut Ui, title: &str, items: impl FnOnce(&mut Ui)) {
    let height = ui.content_rect().bottom() - ui.cursor().top() - ROOM_AROUND_A_MENU;
    ui.menu_button(title, |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, items);
    });
}

pub fn recent_files(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    for paths in &state.preferences.recent {
        let names: Vec<String> = paths.iter().map(|path| file_name(path)).collect();
        let whole: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
        if ui.button(names.join(" + ")).on_hover_text(whole.join("\n")).clicked() {
            out.push(Action::Open(paths.clone()));
        }
    }
}

pub fn report_formats(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    for format in ReportFormat::ALL {
        if ui.button(format!("{}…", format.title())).clicked()
            && let Some(action) = state.report_action(format)
        {
            out.push(action);
        }
    }
}

fn panel_choice(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    let width = (ui.content_rect().width() * PANEL_CHOICE_SHARE).min(WIDEST_PANEL_CHOICE);
    let size = vec2(width, ui.spacing().interact_size.y);
    // In a narrow window, the model says more than the maker.
    let title = if is_narrow(ui) { state.panel().name.clone() } else { state.panel().title() };
    let button = Button::new(title).right_text("    ").truncate().min_size(size);
    let response = ui.allocate_ui(size, |ui| Command::ChoosePanel.button_as(button, ui, state, out)).inner;
    // The fonts have no arrow.
    let centre = response.rect.right_center() - vec2(12.0, 0.0);
    let corners = vec![centre + vec2(-4.5, -2.5), centre + vec2(4.5, -2.5), centre + vec2(0.0, 3.5)];
    ui.painter().add(Shape::convex_polygon(corners, Palette::of(ui).text, Stroke::NONE));
    labelled(response, "Choose the panel");
}

pub fn status_bar(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    let frame = Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(8, 4));
    egui::Panel::bottom("status").frame(frame).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                status_controls(ui, state, out);
                let text = if state.notice.is_empty() {
                    RichText::new(hint(ui, state)).weak()
                } else {
                    RichText::new(&state.notice)
                };
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(text).truncate()));
            });
        });
    });
}

/// The right end of the status bar, drawn from right to left.
fn status_controls(ui: &mut Ui, state: &State, out: &mut Vec<Action>) {
    if let Some(reading) = &state.reading {
        if ui.button("Cancel").clicked() {
            out.push(Action::CancelReading);
        }
        let progress = ProgressBar::new(reading.progress.fraction()).desired_width(220.0).show_percentage();
        labelled(ui.add(progress), "Reading");
        ui.label("Reading");
        ui.request_repaint_after(PROGRESS_INTERVAL);
        return;
    }
    next_step::show(ui, state, out);
    if offers_start(ui, state) {
        ui.menu_button("Examples", |ui| start::examples_menu(ui, out));
    }
}

/// Whether the status bar stands in for the strip with the ways to start.
fn offers_start(ui: &Ui, state: &State) -> bool {
    state.tab == Tab::Plan && state.shows_start() && !start::has_room(ui)
}

/// What the status bar says when there is no news.
fn hint(ui: &Ui, state: &State) -> &'static str {
    match state.tab {
        Tab::Plan if ui.memory(|memory| memory.focused().is_some()) => {
            "Tab selects the next row or edge. The arrow keys change it by 1 ms; with Shift by 10 ms."
        }
        Tab::Plan if offers_start(ui, state) => start::DROP_HINT,
        Tab::Plan => {
            "Drag an edge; with Shift it moves alone. Point at a row for its window. The wheel zooms, and F fits."
        }
        Tab::Capture if state.session.as_ref().is_some_and(|session| session.report().is_some()) => {
            "Click a result to zoom to it. The wheel zooms, and F fits."
        }
        Tab::Board if state.board.is_some() => {
            "Click a result to see which property is behind it. The wheel zooms, and F fits."
        }
        Tab::Panel if state.datasheet_in_front().is_some() => {
            "Compare each row with the figure, and confirm it with Enter. Then save the panel."
        }
        Tab::Pixels => "The wheel zooms, dragging pans, and F fits. Point at a pixel to see it in the loupe.",
        Tab::Timing => "Type or drag a number, or paste a modeline. The mode is saved with the plan.",
        _ => "",
    }
}

/// The end of the toolbar above a diagram.
pub fn diagram_controls(ui: &mut Ui, state: &State, diagram: &Diagram, out: &mut Vec<Action>) {
    ui.separator();
    let room = ui.available_size_before_wrap().x;
    if room >= ROOM_FOR_COMPRESS_AND_FIT {
        let compress = Button::new("Compress").selected(state.preferences.compress_idle_time);
        Command::Compress.button_as(compress, ui, state, out);
    }
    if room >= ROOM_FOR_CURSORS_TOO {
        Command::Cursors.button_as(Button::new("Cursors").selected(diagram.has_cursors()), ui, state, out);
    }
    Command::Fit.button(ui, state, out);
}
