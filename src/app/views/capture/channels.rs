//! Which channel is which signal, and the settings of the bench.

use eframe::egui::{Button, Checkbox, ComboBox, Grid, RichText, Ui};

use crate::app::Action;
use crate::app::command::Command;
use crate::app::state::{Judged, Session, State};
use crate::app::views::results::Focus;
use crate::app::widgets::{card, labelled, or_unset, parsed_field, primary, time_field, typed_number, typed_time};
use crate::capture::{Capture, Trace};
use crate::measure::{Bench, Probe, channel_reference};
use crate::panel::{Kind, Role, SignalId};
use crate::store::file_name;

pub fn show(ui: &mut Ui, state: &State, session: &Session, judged: &Judged, focus: &mut Focus, out: &mut Vec<Action>) {
    let mut bench = state.bench.clone();
    if !judged.proposals.is_empty() {
        proposals(ui, &session.capture, judged, focus, &mut bench);
    }
    ui.add_space(2.0);
    Grid::new("probes").num_columns(4).spacing([10.0, 5.0]).show(ui, |ui| {
        ["Signal", "Channel", "Invert", ""]
            .into_iter()
            .for_each(|title| drop(ui.label(RichText::new(title).small().weak())));
        ui.end_row();
        for signal in judged.panel.signal_ids() {
            ui.strong(&judged.panel.signal(signal).name);
            probe_row(ui, &session.capture, judged, signal, &mut bench);
            ui.end_row();
        }
    });
    ui.separator();
    Grid::new("times").spacing([10.0, 5.0]).show(ui, |ui| {
        for (words, time) in [
            ("Video and PWM are off after a low of", &mut bench.idle),
            ("A glitch or bounce is shorter than", &mut bench.glitch),
        ] {
            ui.label(words);
            *time = time_field(ui, words, *time, 70.0).1.unwrap_or(*time);
            ui.end_row();
        }
    });
    ui.separator();
    ui.horizontal_wrapped(|ui| {
        for command in [Command::SaveBench, Command::ForgetBench, Command::ImportSettings, Command::AddFile] {
            command.button(ui, state, out);
        }
    });
    let source = state.bench_path.as_deref().map(|path| format!("These settings came from {}.", file_name(path)));
    ui.weak(source.unwrap_or_else(|| "Open a saved bench with the next capture, and it needs no setup.".to_owned()));
    out.extend((bench != state.bench).then_some(Action::SetBench(bench)));
}

fn proposals(ui: &mut Ui, capture: &Capture, judged: &Judged, focus: &mut Focus, bench: &mut Bench) {
    card(ui, ui.visuals().warn_fg_color, |ui| {
        ui.label("This is a guess from levels, shapes and order. Compare it with your probes: two signals in the wrong order would be swapped.");
        Grid::new("proposals").min_row_height(16.0).spacing([12.0, 2.0]).show(ui, |ui| {
            for proposal in &judged.proposals {
                ui.strong(&judged.panel.signal(proposal.signal).name);
                ui.strong(&capture.channels[proposal.channel].name);
                ui.weak(&proposal.why);
                ui.end_row();
            }
        });
        ui.horizontal(|ui| {
            let confirm = ui.add(primary(ui, "Confirm this mapping")).on_hover_text("By keyboard: T, then Enter");
            if std::mem::take(&mut focus.takes_keyboard) {
                confirm.request_focus();
            }
            let confirmed = confirm.clicked();
            if confirmed | ui.add(Button::new("They are not probed")).clicked() {
                for proposal in &judged.proposals {
                    let channel =
                        if confirmed { channel_reference(capture, proposal.channel) } else { Probe::NONE.to_owned() };
                    bench.change_probe(&judged.panel, proposal.signal, |probe| probe.channel = Some(channel));
                }
            }
        });
    });
}

fn probe_row(ui: &mut Ui, capture: &Capture, judged: &Judged, signal: SignalId, bench: &mut Bench) {
    let (panel, definition) = (&judged.panel, judged.panel.signal(signal));
    let (name, before) = (&definition.name, bench.probe(panel, signal));
    let mut probe = before.clone();
    let is_analog = |at: usize| matches!(capture.channels[at].trace, Trace::Analog(_));
    let describe = |at: Option<usize>| {
        at.map_or("not probed".to_owned(), |at| {
            format!("{} ({})", capture.channels[at].name, if is_analog(at) { "analog" } else { "logic" })
        })
    };
    let mapped = judged.channels.get(signal.0).copied().flatten();
    let choice = ComboBox::from_id_salt(("channel", signal.0)).width(160.0).height(400.0).truncate().selected_text(
        if judged.proposals.iter().any(|proposal| proposal.signal == signal) {
            "to be confirmed".to_owned()
        } else {
            describe(mapped)
        },
    );
    let shown = choice.show_ui(ui, |ui| {
        for at in [None].into_iter().chain((0..capture.channels.len()).map(Some)) {
            if ui.push_id(at, |ui| ui.selectable_label(at == mapped, describe(at))).inner.clicked() {
                probe.channel = Some(at.map_or(Probe::NONE.to_owned(), |at| channel_reference(capture, at)));
                ui.close();
            }
        }
    });
    labelled(shown.response, &format!("Channel of {name}"));
    labelled(ui.add_enabled(mapped.is_some(), Checkbox::without_text(&mut probe.invert)), &format!("Invert {name}"));
    ui.horizontal(|ui| match mapped.map(is_analog) {
        Some(true) => {
            ui.weak("Probe ×").on_hover_text("Multiplies the volts, for a probe that the instrument did not know of");
            let shown = probe.scale.map(|scale| scale.to_string()).unwrap_or_default();
            probe.scale =
                parsed_field(ui, &format!("Probe scale of {name}"), &shown, "1", 44.0, or_unset(typed_number))
                    .1
                    .unwrap_or(probe.scale);
        }
        Some(false) if definition.kind == Kind::Rail => {
            ui.weak("Ramp up to")
                .on_hover_text("A logic channel hides the ramp. Left empty, it is taken to be at most its own limit");
            let shown = probe.ramp.map(|ramp| ramp.to_string()).unwrap_or_default();
            probe.ramp =
                parsed_field(ui, &format!("Longest ramp of {name}"), &shown, "its limit", 58.0, or_unset(typed_time))
                    .1
                    .unwrap_or(probe.ramp);
        }
        Some(false) if definition.role == Role::Video => {
            let choices =
                [(None, "Steady high: detect"), (Some(false), "Steady high is on"), (Some(true), "Steady high is off")];
            let current = choices.iter().find(|choice| choice.0 == probe.parks_high).map_or("", |choice| choice.1);
            let shown = ComboBox::from_id_salt(("parks", signal.0)).selected_text(current).show_ui(ui, |ui| {
                choices
                    .into_iter()
                    .for_each(|(value, words)| drop(ui.selectable_value(&mut probe.parks_high, value, words)));
            });
            labelled(shown.response, &format!("Steady high on {name}"))
                .on_hover_text("A clock may stop high, while a video-valid line is high when on");
        }
        _ => {}
    });
    if probe != before {
        bench.change_probe(panel, signal, |old| *old = probe);
    }
}
