//! The verdict, and the table of results beside a diagram.

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{
    self, Align, Color32, FontId, Frame, Key, Label, Layout, Rect, RichText, Role, ScrollArea, Sense, TextWrapMode, Ui,
    UiBuilder, pos2, vec2,
};

use crate::app::Action;
use crate::app::command::Command;
use crate::app::theme::{BODY, Palette, RADIUS, SMALL};
use crate::app::widgets::{card, named, paint_status, status_icon, time_field};
use crate::check::{Finding, Report, Row, Status, Subject};
use crate::panel::{Evidence, Panel};
use crate::plan::Plan;

const ROW_HEIGHT: f32 = 22.0;
const NUMBERS: FontId = FontId::proportional(12.5);

/// Which result the user is on, shared by a table and its diagram.
#[derive(Default)]
pub struct Focus {
    /// Under the pointer in the last frame.
    pointed: Option<Subject>,
    pointed_now: Option<Subject>,
    /// The id of the result that was last clicked.
    pub chosen: Option<String>,
    /// The first row is to get the keyboard.
    pub takes_keyboard: bool,
}

impl Focus {
    pub fn point_at(&mut self, subject: Option<Subject>) {
        self.pointed_now = subject.or(self.pointed_now);
    }

    pub fn lit(&self) -> Option<Subject> {
        self.pointed_now.or(self.pointed)
    }

    pub fn end_frame(&mut self, ui: &Ui) {
        if std::mem::replace(&mut self.pointed, self.pointed_now.take()) != self.pointed {
            ui.request_repaint();
        }
    }

    /// The chosen result if it has something to say, or else the worst that is not a pass.
    pub fn to_explain<'a>(&self, findings: &'a [Finding]) -> Option<&'a Finding> {
        let chosen =
            findings.iter().find(|finding| Some(&finding.id) == self.chosen.as_ref() && !finding.reason.is_empty());
        chosen.or(findings
            .iter()
            .rev()
            .filter(|finding| finding.status != Status::Pass)
            .max_by_key(|finding| finding.status))
    }
}

fn mark(evidence: Evidence) -> &'static str {
    match evidence {
        Evidence::Own => "",
        Evidence::Sibling => "†",
        Evidence::Inferred | Evidence::Proposed => "*",
    }
}

pub fn verdict(ui: &mut Ui, panel: &Panel, report: &Report, out: &mut Vec<Action>) {
    let colour = Palette::of(ui).status(report.verdict);
    card(ui, colour, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.horizontal(|ui| {
            status_icon(ui, report.verdict, 10.0);
            ui.label(RichText::new(report.verdict.word().to_uppercase()).size(20.0).color(colour));
            ui.add(Label::new(report.summary()).wrap_mode(if report.cycles > 1 {
                TextWrapMode::Wrap
            } else {
                TextWrapMode::Truncate
            }));
        });
        for (evidence, words) in [
            (Evidence::Proposed, "not confirmed"),
            (Evidence::Inferred, "inferred"),
            (Evidence::Sibling, "taken from a sibling panel"),
        ] {
            if panel.parameters.iter().any(|parameter| parameter.evidence == evidence) {
                let text = format!("{} Edges {words}.", mark(evidence));
                ui.horizontal_wrapped(|ui| {
                    ui.label(RichText::new(text).small().weak())
                        .on_hover_text(report.evidence.clone().unwrap_or_default());
                    if ui.link(RichText::new(Command::ConfirmPanel.label()).small()).clicked() {
                        out.push(Action::Command(Command::ConfirmPanel));
                    }
                });
            }
        }
    });
}

/// All that there is to say about one result.
pub fn explain(ui: &mut Ui, panel: &Panel, finding: &Finding) {
    let row = finding.row(panel);
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.horizontal(|ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        status_icon(ui, finding.status, 6.0);
        ui.label(
            RichText::new(format!("{}: {}", finding.id, finding.status)).color(Palette::of(ui).status(finding.status)),
        );
        ui.add(Label::new(RichText::new(&row.meaning).weak()).truncate());
    });
    if !finding.reason.is_empty() {
        ui.add(Label::new(&finding.reason).selectable(true));
    }
    let mut details = Vec::new();
    if let Subject::Parameter(id) = finding.subject {
        details.push(format!("From {} to {}.", panel.parameter(id).from, panel.parameter(id).to));
    }
    details.extend((!row.range.is_empty()).then(|| format!("The true value is from {}.", row.range)));
    if !details.is_empty() {
        ui.label(RichText::new(details.join(" ")).small().weak());
    }
}

/// The cells of one row, from the left.
struct Columns([Rect; 7]);

impl Columns {
    fn of(row: Rect, id_width: f32) -> Self {
        let numbers = [56.0, 74.0, 52.0, 64.0];
        // In a narrow panel the meaning gives way first.
        let spare = row.width() - 24.0 - id_width - numbers.iter().sum::<f32>();
        let meaning = if spare > 60.0 { spare } else { 0.0 };
        let squeeze = (row.width() - 24.0 - id_width - meaning) / numbers.iter().sum::<f32>();
        let [min, value, max, margin] = numbers.map(|width| width * squeeze);
        let mut left = row.left();
        Self([24.0, id_width, meaning, min, value, max, margin].map(|width| {
            left += width;
            Rect::from_x_y_ranges(left - width..=left, row.y_range())
        }))
    }
}

/// Text in a cell, cut short if it must be. Returns where it ends.
pub fn cell(ui: &Ui, rect: Rect, text: &str, font: FontId, colour: Color32, align: Align) -> f32 {
    if text.is_empty() || rect.width() < 14.0 {
        return rect.left();
    }
    let wrap = TextWrapping::truncate_at_width(rect.width() - 4.0);
    let galley =
        ui.painter().layout_job(LayoutJob { wrap, ..LayoutJob::simple_singleline(text.to_owned(), font, colour) });
    let x = if align == Align::Max { rect.right() - 4.0 - galley.size().x } else { rect.left() };
    let end = x + galley.size().x;
    ui.painter().galley(pos2(x, rect.center().y - galley.size().y / 2.0), galley, colour);
    end
}

/// With a plan, its values can be typed. Returns the result that was clicked.
pub fn table<'a>(
    ui: &mut Ui,
    panel: &Panel,
    findings: &'a [Finding],
    plan: Option<&Plan>,
    focus: &mut Focus,
    out: &mut Vec<Action>,
) -> Option<&'a Finding> {
    let palette = Palette::of(ui);
    let longest = panel.parameters.iter().map(|parameter| parameter.id.chars().count()).max().unwrap_or(2);
    let id_width = (longest as f32 * 8.0 + 14.0).min(90.0);
    ui.spacing_mut().item_spacing.y = 0.0;
    let (heading, _) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
    for (at, (rect, title)) in Columns::of(heading, id_width)
        .0
        .into_iter()
        .zip(["", "Row", "Meaning", "Min", "Value", "Max", "Margin"])
        .enumerate()
    {
        cell(ui, rect, title, SMALL, palette.weak, if at > 2 { Align::Max } else { Align::Min });
    }
    let mut clicked = None;
    for (at, finding) in findings.iter().enumerate() {
        let editable = match finding.subject {
            Subject::Parameter(id) => plan.map(|plan| (plan, id)),
            _ => None,
        };
        // The Tab key stops at a row or at its value, not at both.
        let (rect, response) = ui.allocate_exact_size(
            vec2(ui.available_width(), ROW_HEIGHT),
            if plan.is_some() { Sense::CLICK } else { Sense::click() },
        );
        let row @ Row { meaning, min, value, max, margin, .. } = &finding.row(panel);
        let response = named(response, Role::Button, &format!("{}: {}", finding.id, finding.status));
        let here = response.contains_pointer() || response.has_focus();
        focus.point_at(here.then_some(finding.subject));
        if plan.is_none() && std::mem::take(&mut focus.takes_keyboard) {
            response.request_focus();
        }
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        let chosen = focus.chosen.as_ref() == Some(&finding.id);
        let fill = match finding.status {
            _ if here || (focus.lit() == Some(finding.subject) && finding.amount.is_none()) => {
                palette.panel.lerp_to_gamma(palette.accent, 0.22)
            }
            _ if chosen && plan.is_none() => palette.wash(palette.accent),
            Status::Pass | Status::Unmeasured => {
                palette.panel.lerp_to_gamma(palette.text, if at % 2 == 0 { 0.035 } else { 0.0 })
            }
            status => palette.wash(palette.status(status)),
        };
        ui.painter().rect_filled(rect, RADIUS, fill);

        let [icon, id, words, low, now, high, room] = Columns::of(rect, id_width).0;
        let colour = palette.unless_passing(finding.status);
        paint_status(ui.painter(), icon.center(), 6.0, finding.status, palette);
        let words = if min.is_empty() { words.union(low) } else { words };
        let name = format!("{}{}", finding.id, mark(row.evidence));
        match finding.subject {
            Subject::Parameter(_) => {
                cell(ui, id, &name, BODY, colour, Align::Min);
                cell(ui, words, meaning, NUMBERS, palette.weak, Align::Min);
            }
            _ => {
                let room = id.union(if matches!(finding.subject, Subject::Rule(_)) { room } else { words });
                let end = cell(ui, room, &name, BODY, colour, Align::Min);
                let words = if matches!(finding.subject, Subject::Sum(at) if panel.totals()[at].fallback) {
                    if finding.status == Status::Pass && finding.margin.is_none() { "Not needed" } else { "Fallback" }
                } else {
                    meaning
                };
                cell(
                    ui,
                    room.with_min_x(end + 8.0),
                    if finding.amount.is_some() { "" } else { words },
                    NUMBERS,
                    palette.weak,
                    Align::Min,
                );
            }
        }
        cell(ui, low, min, NUMBERS, palette.weak, Align::Max);
        cell(ui, high, max, NUMBERS, palette.weak, Align::Max);
        cell(ui, room, margin, NUMBERS, colour, Align::Max);
        if let Some((plan, parameter)) = editable {
            let inner = now.with_min_x(now.left() + 8.0).shrink2(vec2(0.0, 1.5));
            let mut field_ui =
                ui.new_child(UiBuilder::new().max_rect(inner).layout(Layout::right_to_left(Align::Center)).id_salt(at));
            field_ui.spacing_mut().interact_size.y = inner.height();
            field_ui.style_mut().override_font_id = Some(NUMBERS);
            let (field, typed) =
                time_field(&mut field_ui, &format!("{} value", finding.id), plan.value(parameter), inner.width());
            focus.point_at(field.has_focus().then_some(finding.subject));
            if std::mem::take(&mut focus.takes_keyboard) {
                field.request_focus();
            }
            // Enter takes the value and stays, so that the keys go on from here.
            if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
                field.request_focus();
            }
            if typed.is_some() {
                focus.chosen = Some(finding.id.clone());
            }
            let nudging = (field.has_focus() && !ui.input(|input| input.key_pressed(Key::Enter))).then_some(field.id);
            out.extend(typed.map(|time| {
                plan.with_values(&[(parameter, time)]).map_or_else(Action::fail, |plan| Action::EditPlan(plan, nudging))
            }));
            out.extend(field.lost_focus().then_some(Action::EndGesture));
        } else {
            cell(ui, now, value, NUMBERS, colour, Align::Max);
        }
        if response.on_hover_ui(|ui| explain(ui, panel, finding)).clicked() {
            focus.chosen = Some(finding.id.clone());
            clicked = Some(finding);
        }
    }
    clicked
}

/// The explanation stays at the foot of the panel, so that rows do not move when it comes and goes.
/// In a low window it scrolls with the rest.
pub fn scroll_with_explanation(ui: &mut Ui, panel: &Panel, finding: Option<&Finding>, contents: impl FnOnce(&mut Ui)) {
    let show = |ui: &mut Ui, finding: &Finding| {
        ui.add_space(6.0);
        card(ui, Palette::of(ui).status(finding.status), |ui| explain(ui, panel, finding));
    };
    let has_room = ui.available_height() > 300.0;
    // Present even when empty, so that the controls after it keep their ids.
    egui::Panel::bottom("why").frame(Frame::NONE).show_separator_line(false).resizable(false).min_size(0.0).show(
        ui,
        |ui| {
            finding.filter(|_| has_room).into_iter().for_each(|finding| show(ui, finding));
        },
    );
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(20.0).show(ui, |ui| {
        contents(ui);
        finding.filter(|_| !has_room).into_iter().for_each(|finding| show(ui, finding));
    });
}
