//! Which channel of the capture on show is which signal, and the settings of the bench.

use eframe::egui::{Button, Checkbox, ComboBox, Grid, RichText, TextWrapMode, Ui};

use crate::app::Action;
use crate::app::command::Command;
use crate::app::state::{Judged, Session, State};
use crate::app::theme::BODY;
use crate::app::views::results::Focus;
use crate::app::widgets::{
    card, labelled, or_unset, parsed_field, primary, text_width, time_field, typed_number, typed_time,
};
use crate::capture::{Capture, Trace};
use crate::measure::{Probe, Proposal, Wiring, channel_reference};
use crate::panel::{Kind, Panel, Role, SignalId};
use crate::store::file_name;
use crate::verify;

const LEAST_LIST_WIDTH: f32 = 150.0;
/// The margins and the arrow of a list of channels.
const AROUND_CHANNEL_NAME: f32 = 38.0;
/// What a row needs for the signal's name and the probe's settings.
const BESIDE_LIST: f32 = 280.0;
/// What a proposal's row needs for the signal's name.
const BESIDE_PROPOSAL: f32 = 110.0;
/// What a setting's row needs for its field.
const BESIDE_WORDS: f32 = 85.0;

/// One capture's mapping.
struct Mapping<'a> {
    panel: &'a Panel,
    files: &'a Capture,
    wiring: &'a Wiring,
    proposals: &'a [Proposal],
}

/// The probes that the user changed in this frame.
type Changes = Vec<(SignalId, Probe)>;

pub fn show(ui: &mut Ui, state: &State, session: &Session, judged: &Judged, focus: &mut Focus, out: &mut Vec<Action>) {
    let (mut bench, index) = (state.bench().clone(), session.shown_capture());
    if let Some(recording) = judged.recordings.get(index) {
        if judged.recordings.len() > 1 {
            ui.strong(format!("Capture {} of {}: {}", index + 1, judged.recordings.len(), recording.name));
        }
        let (panel, files) = (&*judged.panel, &*session.capture);
        let mapping = Mapping { panel, files, wiring: &recording.wiring, proposals: &judged.proposals[index] };
        let changes = ui.push_id(index, |ui| mapping.show(ui, focus)).inner;
        if !changes.is_empty() {
            bench = verify::with_probes(&bench, panel, files, &judged.recordings, index, changes);
        }
    }
    ui.separator();
    Grid::new("times").max_col_width(ui.available_width() - BESIDE_WORDS).spacing([10.0, 5.0]).show(ui, |ui| {
        for (words, time) in [
            ("Video and PWM never pause longer than", &mut bench.idle),
            ("A glitch or bounce is shorter than", &mut bench.glitch),
        ] {
            ui.label(words);
            *time = time_field(ui, words, *time, 70.0).1.unwrap_or(*time);
            ui.end_row();
        }
    });
    ui.separator();
    ui.horizontal_wrapped(|ui| {
        let undo = labelled(ui.add_enabled(state.can_undo_bench(), Button::new("Undo")), "Undo the mapping");
        if undo.on_hover_text("Undo the last change on this page").clicked() {
            out.push(Action::UndoBench);
        }
        for command in [Command::SaveBench, Command::ForgetBench, Command::ImportSettings, Command::AddFile] {
            command.button(ui, state, out);
        }
    });
    ui.weak(match &state.bench_path {
        Some(path) => format!("These settings came from {}.", file_name(path)),
        None => "Open a saved bench with the next capture, and it needs no setup.".to_owned(),
    });
    if bench != *state.bench() {
        out.push(Action::SetBench(bench));
    }
}

impl Mapping<'_> {
    fn show(&self, ui: &mut Ui, focus: &mut Focus) -> Changes {
        let mut changes = Changes::new();
        if !self.proposals.is_empty() {
            card(ui, ui.visuals().warn_fg_color, |ui| self.show_proposals(ui, focus, &mut changes));
        }
        self.offer_to_go_without_supply(ui, &mut changes);
        ui.add_space(2.0);
        let list_width = self.list_width(ui);
        let has_room_beside = ui.available_width() >= LEAST_LIST_WIDTH + BESIDE_LIST;
        Grid::new(("probes", has_room_beside)).spacing([10.0, 5.0]).show(ui, |ui| {
            for title in ["Signal", "Channel", "Invert"] {
                ui.label(RichText::new(title).small().weak());
            }
            ui.end_row();
            for signal in self.panel.signal_ids().filter(|id| self.panel.signal(*id).kind != Kind::Event) {
                let mut probe = self.wiring.probes[signal.0].clone();
                ui.strong(&self.panel.signal(signal).name);
                ui.vertical(|ui| {
                    ui.set_max_width(list_width);
                    self.choose_channel(ui, signal, &mut probe, list_width);
                    if !has_room_beside {
                        self.probe_settings(ui, signal, &mut probe);
                    }
                });
                let invert =
                    ui.add_enabled(self.wiring.channels[signal.0].is_some(), Checkbox::without_text(&mut probe.invert));
                labelled(invert, &format!("Invert {}", self.panel.signal(signal).name));
                if has_room_beside {
                    self.probe_settings(ui, signal, &mut probe);
                }
                ui.end_row();
                if probe != self.wiring.probes[signal.0] {
                    changes.push((signal, probe));
                }
            }
        });
        for warning in &self.wiring.warnings {
            ui.colored_label(ui.visuals().warn_fg_color, warning);
        }
        changes
    }

    /// A capture with no channel for the supply is judged only once the user says that it was not probed.
    fn offer_to_go_without_supply(&self, ui: &mut Ui, changes: &mut Changes) {
        let supply = self.panel.supply();
        let probe = &self.wiring.probes[supply.0];
        let is_undecided = self.wiring.channels[supply.0].is_none() && !probe.is_not_probed();
        let has_other_signals = self.wiring.channels.iter().any(Option::is_some);
        if !is_undecided || !has_other_signals || self.proposals.iter().any(|proposal| proposal.signal == supply) {
            return;
        }
        let button = primary(ui, &format!("Go on without {}", self.panel.signal(supply).name));
        if ui
            .add(button)
            .on_hover_text("Judge the rows that the other channels show. The rest stay unmeasured")
            .clicked()
        {
            changes.push((supply, Probe { channel: Some(self.reference(None)), ..probe.clone() }));
        }
    }

    /// Whether a command needs no channel of its own, because the wires of its bus are probed.
    fn is_decoded(&self, signal: SignalId) -> bool {
        let is_probed = |wire: SignalId| self.wiring.channels[wire.0].is_some();
        let has_bus = self.panel.spi().is_some_and(|spi| [spi.clock, spi.data, spi.dc].into_iter().all(is_probed));
        has_bus && self.panel.signal(signal).code.is_some()
    }

    fn reference(&self, channel: Option<usize>) -> String {
        channel.map_or(Probe::NONE.to_owned(), |channel| channel_reference(self.files, &self.wiring.available, channel))
    }

    fn is_analog(&self, channel: usize) -> bool {
        matches!(self.files.channels[channel].trace, Trace::Analog(_))
    }

    fn show_proposals(&self, ui: &mut Ui, focus: &mut Focus, changes: &mut Changes) {
        ui.label(
            "This is a guess from names, levels, shapes and order. Compare it with your probes: two signals in the wrong \
             order would be swapped.",
        );
        let widest_column = (ui.available_width() - BESIDE_PROPOSAL) / 2.0;
        Grid::new("proposals").max_col_width(widest_column).min_row_height(16.0).spacing([12.0, 2.0]).show(ui, |ui| {
            for proposal in self.proposals {
                ui.strong(&self.panel.signal(proposal.signal).name);
                ui.strong(&self.files.channels[proposal.channel].name);
                ui.weak(&proposal.why);
                ui.end_row();
            }
        });
        ui.horizontal_wrapped(|ui| {
            let confirm = ui.add(primary(ui, "Confirm this mapping")).on_hover_text("By keyboard: T, then Enter");
            if std::mem::take(&mut focus.takes_keyboard) {
                confirm.request_focus();
            }
            let refuse = ui.add(Button::new("These signals have no probe"));
            for Proposal { signal, channel, .. } in
                self.proposals.iter().filter(|_| confirm.clicked() || refuse.clicked())
            {
                let channel = Some(self.reference(confirm.clicked().then_some(*channel)));
                changes.push((*signal, Probe { channel, ..self.wiring.probes[signal.0].clone() }));
            }
        });
    }

    /// Wide enough for the longest channel's name, if the settings beside it still fit.
    fn list_width(&self, ui: &Ui) -> f32 {
        let width_of = |at: &usize| {
            let words = format!("{} (analog)", self.files.channels[*at].name);
            text_width(ui, &words, BODY) + AROUND_CHANNEL_NAME
        };
        let widest = self.wiring.available.iter().map(width_of).fold(0.0, f32::max);
        widest.min(ui.available_width() - BESIDE_LIST).max(LEAST_LIST_WIDTH)
    }

    fn choose_channel(&self, ui: &mut Ui, signal: SignalId, probe: &mut Probe, width: f32) {
        let describe = |channel: Option<usize>| match channel {
            None if self.is_decoded(signal) => "decoded from SPI".to_owned(),
            None => "not probed".to_owned(),
            Some(at) => {
                format!("{} ({})", self.files.channels[at].name, if self.is_analog(at) { "analog" } else { "logic" })
            }
        };
        let mapped = self.wiring.channels[signal.0];
        let is_proposed = self.proposals.iter().any(|proposal| proposal.signal == signal);
        let current = if is_proposed { "to be confirmed".to_owned() } else { describe(mapped) };
        let list = ComboBox::from_id_salt(("channel", signal.0)).width(width).height(400.0).truncate();
        let shown = list.selected_text(&current).show_ui(ui, |ui| {
            ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
            for channel in std::iter::once(None).chain(self.wiring.available.iter().copied().map(Some)) {
                if ui.push_id(channel, |ui| ui.selectable_label(channel == mapped, describe(channel))).inner.clicked() {
                    probe.channel = Some(self.reference(channel));
                    ui.close();
                }
            }
        });
        labelled(shown.response, &format!("Channel of {}", self.panel.signal(signal).name)).on_hover_text(current);
    }

    fn probe_settings(&self, ui: &mut Ui, id: SignalId, probe: &mut Probe) {
        let (signal, mapped) = (self.panel.signal(id), self.wiring.channels[id.0]);
        let name = &signal.name;
        match mapped.map(|channel| self.is_analog(channel)) {
            Some(true) => {
                ui.horizontal(|ui| {
                    ui.weak("Probe ×")
                        .on_hover_text("Multiplies the volts, for a probe that the instrument did not know of");
                    let shown = probe.scale.map(|scale| scale.to_string()).unwrap_or_default();
                    let (_, typed) =
                        parsed_field(ui, &format!("Probe scale of {name}"), &shown, "1", 44.0, or_unset(typed_number));
                    probe.scale = typed.unwrap_or(probe.scale);
                });
            }
            Some(false) if signal.kind == Kind::Rail => {
                ui.horizontal(|ui| {
                    let tip = "A logic channel hides the ramp. Left empty, it is taken to be at most its own limit";
                    ui.weak("Ramp up to").on_hover_text(tip);
                    let (label, shown) = (format!("Longest ramp of {name}"), probe.ramp.map(|ramp| ramp.to_string()));
                    let (_, typed) =
                        parsed_field(ui, &label, &shown.unwrap_or_default(), "its limit", 58.0, or_unset(typed_time));
                    probe.ramp = typed.unwrap_or(probe.ramp);
                });
            }
            Some(false) if signal.role == Role::Video => choose_steady_high(ui, name, &mut probe.parks_high),
            _ => {}
        }
    }
}

fn choose_steady_high(ui: &mut Ui, name: &str, parks_high: &mut Option<bool>) {
    let choices =
        [(None, "Steady high: detect"), (Some(false), "Steady high is on"), (Some(true), "Steady high is off")];
    let current = choices.iter().find(|(value, _)| value == parks_high).map_or("", |(_, words)| words);
    let shown = ComboBox::from_id_salt(("parks", name)).selected_text(current).show_ui(ui, |ui| {
        for (value, words) in choices {
            ui.selectable_value(parks_high, value, words);
        }
    });
    labelled(shown.response, &format!("Steady high on {name}"))
        .on_hover_text("A clock may stop high, while a video-valid line is high when on");
}
