//! The captures of one board: which files make up each, which rows it covers, and what to probe next.

use std::path::{Path, PathBuf};

use eframe::egui::{Button, ComboBox, Label, RichText, Ui};

use crate::app::Action;
use crate::app::command::Command;
use crate::app::state::{Judged, Session, State};
use crate::app::theme::Palette;
use crate::app::widgets::{card, labelled, primary};
use crate::check::listed;
use crate::measure::Bench;
use crate::store::file_name;
use crate::verify::{self, Recording};

/// Segmented memory can hold a thousand captures.
const MOST_LISTED: usize = 20;

pub fn show(ui: &mut Ui, state: &State, session: &Session, judged: &Judged, out: &mut Vec<Action>) {
    if !what_next(ui, state, judged, out) {
        Command::AddCapture.button(ui, state, out);
    }
    for index in 0..judged.recordings.len().min(MOST_LISTED) {
        ui.add_space(4.0);
        let palette = Palette::of(ui);
        let colour = if index == session.shown_capture() { palette.accent } else { palette.weak };
        card(ui, colour, |ui| ui.push_id(index, |ui| show_one(ui, state, session, judged, index, out)));
    }
    if judged.recordings.len() > MOST_LISTED {
        ui.weak(format!("And {} more.", judged.recordings.len() - MOST_LISTED));
    }
    ui.add_space(4.0);
    ui.weak("Files in one capture share a time axis. No interval joins two captures.");
}

/// Returns whether there was anything to say.
pub fn what_next(ui: &mut Ui, state: &State, judged: &Judged, out: &mut Vec<Action>) -> bool {
    let Some(next) = &judged.next_capture else { return false };
    card(ui, Palette::of(ui).accent, |ui| {
        ui.label(format!("Next: {}", next.in_words(&judged.panel)));
        Command::AddCapture.button_as(primary(ui, Command::AddCapture.label()), ui, state, out);
    });
    true
}

fn show_one(ui: &mut Ui, state: &State, session: &Session, judged: &Judged, index: usize, out: &mut Vec<Action>) {
    let (recording, panel) = (&judged.recordings[index], &judged.panel);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.horizontal(|ui| {
        ui.strong(format!("Capture {}", index + 1));
        if let Some(report) = session.report().filter(|_| index != session.shown_capture())
            && labelled(ui.add(Button::new("Show").small()), &format!("Show capture {}", index + 1)).clicked()
        {
            out.push(Action::ShowCycle(report.captures[index].cycles.start));
        }
    });
    for path in &recording.setup.files {
        ui.horizontal(|ui| {
            if session.files.len() > 1 {
                file_menu(ui, state, session, judged, (index, path), out);
            }
            ui.add(Label::new(file_name(path)).truncate()).on_hover_text(path.display().to_string());
        });
    }
    let probed = panel.signal_ids().filter(|id| recording.wiring.channels[id.0].is_some());
    let probed: Vec<&String> = probed.map(|id| &panel.signal(id).name).collect();
    let mut lines =
        vec![format!("Probed: {}.", if probed.is_empty() { "nothing yet".to_owned() } else { listed(&probed) })];
    if let Some(covers) = session.report().map(|report| report.ids_covered_by(index)) {
        lines.push(format!("Covers: {}.", if covers.is_empty() { "no row".to_owned() } else { listed(&covers) }));
    }
    for line in lines {
        ui.label(RichText::new(line).small());
    }
    if !recording.setup.supply_only.is_empty() {
        let cycles: Vec<String> = recording.setup.supply_only.iter().map(usize::to_string).collect();
        if ui.add(Button::new(format!("Judge its supply-only cycle {} in full", listed(&cycles))).small()).clicked() {
            let mut bench = state.bench().clone();
            bench.capture_with(&recording.setup.files[0]).supply_only.clear();
            out.push(Action::SetBench(bench));
        }
    }
}

/// A file without the supply may be the logic half of another capture. Only the user knows if they share a time axis.
pub fn offer_to_join(ui: &mut Ui, state: &State, session: &Session, judged: &Judged, out: &mut Vec<Action>) {
    let has_supply = |recording: &Recording| recording.wiring.channels[judged.panel.supply().0].is_some();
    let Some(own) = judged.recordings.get(session.shown_capture()).filter(|own| !has_supply(own)) else { return };
    let other = judged.recordings[..session.shown_capture()].iter().rfind(|other| has_supply(other));
    let ([path], Some(other)) = (own.setup.files.as_slice(), other) else { return };
    card(ui, Palette::of(ui).accent, |ui| {
        ui.label(format!("Was this file recorded together with {}, on one time axis?", other.name));
        if ui.button("Yes, they are one capture").clicked() {
            out.push(Action::SetBench(with_file_moved(state, session, judged, path, &other.setup.files)));
        }
    });
}

/// The file takes its mapping along, by the names of its channels.
fn with_file_moved(state: &State, session: &Session, judged: &Judged, path: &Path, others: &[PathBuf]) -> Bench {
    let bench = verify::pinned(state.bench(), &session.capture, &judged.recordings);
    verify::with_file_moved(bench, &judged.panel, &session.capture, &judged.recordings, path, others)
}

/// Moves a file to another capture, or closes it.
fn file_menu(
    ui: &mut Ui,
    state: &State,
    session: &Session,
    judged: &Judged,
    (index, path): (usize, &Path),
    out: &mut Vec<Action>,
) {
    let own = &judged.recordings[index];
    let moved_to = |others: &[PathBuf]| with_file_moved(state, session, judged, path, others);
    let menu = ComboBox::from_id_salt(path).width(64.0).selected_text("Move").show_ui(ui, |ui| {
        let is_other = |(_, other): &(usize, &Recording)| other.setup.files != own.setup.files;
        for (number, other) in (1..).zip(&judged.recordings).filter(is_other).take(MOST_LISTED) {
            if ui.button(format!("Recorded together with capture {number}")).clicked() {
                out.push(Action::SetBench(moved_to(&other.setup.files)));
            }
        }
        if own.setup.files.len() > 1 && ui.button("A capture of its own").clicked() {
            out.push(Action::SetBench(moved_to(&[])));
        }
        if ui.button("Close this file").clicked() {
            let others = session.files.iter().filter(|file| file.path != path).cloned().collect();
            out.extend([Action::SetBench(moved_to(&[])), Action::Read(others)]);
        }
    });
    labelled(menu.response, &format!("Move {}", file_name(path)));
}
