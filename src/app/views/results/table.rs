//! The table of results. In a plan's table, the values can be typed.

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{Align, Color32, FontId, Key, Layout, Rect, Role, Sense, Ui, UiBuilder, pos2, vec2};

use super::{Focus, explain, mark};
use crate::app::Action;
use crate::app::theme::{BODY, Palette, RADIUS, SMALL};
use crate::app::widgets::{card, is_low, named, paint_status, text_width, time_field};
use crate::check::{Cells, Finding, Status, Subject};
use crate::panel::{Panel, ParameterId};
use crate::plan::Plan;

const ROW_HEIGHT: f32 = 22.0;
const NUMBERS: FontId = FontId::proportional(12.5);
const ICON_WIDTH: f32 = 24.0;
const WIDEST_ID: f32 = 150.0;
const SHORTEST_CUT_ID: f32 = 70.0;
/// Of the minimum, the maximum and the margin.
const NUMBER_WIDTHS: [f32; 3] = [56.0, 52.0, 64.0];
const GAP_BEFORE_MIN: f32 = 6.0;
const LEAST_VALUE_WIDTH: f32 = 74.0;
/// What a field's frame and margins take from the column of values.
const AROUND_VALUE: f32 = 20.0;
/// A narrower column of meanings would show only their first letters.
const NARROWEST_MEANING: f32 = 60.0;

/// Of the columns that follow their contents.
#[derive(Clone, Copy)]
struct Widths {
    id: f32,
    value: f32,
    has_maxima: bool,
}

struct Columns {
    icon: Rect,
    id: Rect,
    meaning: Rect,
    min: Rect,
    value: Rect,
    max: Rect,
    margin: Rect,
}

impl Columns {
    /// In a narrow panel the meaning gives way first, then the margin and an empty column of maxima, and then a long
    /// id. The value is always whole.
    fn of(row: Rect, Widths { id, value, has_maxima }: Widths) -> Self {
        let beside_value = row.width() - ICON_WIDTH - value;
        let mut numbers = NUMBER_WIDTHS;
        if beside_value - id < numbers.iter().sum() {
            numbers = [numbers[0], if has_maxima { numbers[1] } else { 0.0 }, 0.0];
        }
        let wanted: f32 = numbers.iter().sum();
        let id_width = id.min((beside_value - wanted).max(SHORTEST_CUT_ID));
        let room = (beside_value - id_width).max(0.0);
        let meaning = if room - wanted > NARROWEST_MEANING && numbers == NUMBER_WIDTHS { room - wanted } else { 0.0 };
        let [min, max, margin] = numbers.map(|width| width * (room - meaning) / wanted);
        let mut right = row.left();
        let [icon, id, meaning, min, value, max, margin] = [ICON_WIDTH, id_width, meaning, min, value, max, margin]
            .map(|width| {
                right += width;
                Rect::from_x_y_ranges(right - width..=right, row.y_range())
            });
        Self { icon, id, meaning, min, value, max, margin }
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

/// Returns the result that was clicked.
pub fn table<'a>(
    ui: &mut Ui,
    panel: &Panel,
    findings: &'a [Finding],
    plan: Option<&Plan>,
    focus: &mut Focus,
    out: &mut Vec<Action>,
) -> Option<&'a Finding> {
    let longest_id = panel.parameters.iter().map(|parameter| parameter.id.chars().count()).max().unwrap_or(2);
    let values = plan.iter().flat_map(|plan| panel.parameter_ids().map(|id| plan.value(id).to_string()));
    let widths = Widths {
        id: (longest_id as f32 * 7.0 + 18.0).min(WIDEST_ID),
        value: values
            .map(|value| text_width(ui, &value, NUMBERS).ceil() + AROUND_VALUE)
            .fold(LEAST_VALUE_WIDTH, f32::max),
        has_maxima: findings.iter().any(|finding| !finding.cells(panel).max.is_empty()),
    };
    ui.spacing_mut().item_spacing.y = 0.0;
    headings(ui, widths);
    let mut table = Table { panel, plan, widths, focus, out };
    let mut clicked = None;
    for (index, finding) in findings.iter().enumerate() {
        if table.row(ui, index, finding) {
            clicked = Some(finding);
        }
        if is_low(ui) && table.focus.has_chosen_to_explain(finding) {
            let mut below = ui.new_child(UiBuilder::new().id_salt("explanation"));
            card(&mut below, Palette::of(ui).status(finding.status), |ui| explain(ui, panel, finding));
            ui.add_space(below.min_rect().height());
            if clicked.is_some() {
                ui.scroll_to_rect(below.min_rect(), None);
            }
        }
    }
    clicked
}

fn headings(ui: &mut Ui, widths: Widths) {
    let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
    let (columns, colour) = (Columns::of(row, widths), Palette::of(ui).weak);
    for (rect, title) in [(columns.id, "Row"), (columns.meaning, "Meaning")] {
        cell(ui, rect, title, SMALL, colour, Align::Min);
    }
    for (rect, title) in
        [(columns.min, "Min"), (columns.value, "Value"), (columns.max, "Max"), (columns.margin, "Margin")]
    {
        cell(ui, rect, title, SMALL, colour, Align::Max);
    }
}

struct Table<'a> {
    panel: &'a Panel,
    plan: Option<&'a Plan>,
    widths: Widths,
    focus: &'a mut Focus,
    out: &'a mut Vec<Action>,
}

impl Table<'_> {
    /// Returns whether it was clicked.
    fn row(&mut self, ui: &mut Ui, index: usize, finding: &Finding) -> bool {
        // The Tab key stops at a row or at its value, not at both.
        let sense = if self.plan.is_some() { Sense::CLICK } else { Sense::click() };
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), sense);
        let response = named(response, Role::Button, &format!("{}: {}", finding.id, finding.status));
        let is_pointed_at = response.contains_pointer() || response.has_focus();
        self.focus.point_at(is_pointed_at.then_some(finding.subject));
        if self.plan.is_none() && std::mem::take(&mut self.focus.takes_keyboard) {
            response.request_focus();
        }
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        let palette = Palette::of(ui);
        ui.painter().rect_filled(rect, RADIUS, self.background(palette, index, finding, is_pointed_at));

        let (columns, cells) = (Columns::of(rect, self.widths), finding.cells(self.panel));
        let colour = palette.unless_passing(finding.status);
        paint_status(ui.painter(), columns.icon.center(), 6.0, finding.status, palette);
        self.name_and_meaning(ui, &columns, finding, &cells);
        cell(ui, columns.min, without_its_time(&cells.min), NUMBERS, palette.weak, Align::Max);
        cell(ui, columns.max, without_its_time(&cells.max), NUMBERS, palette.weak, Align::Max);
        cell(ui, columns.margin, &cells.margin, NUMBERS, colour, Align::Max);
        if let (Some(plan), Subject::Parameter(parameter)) = (self.plan, finding.subject) {
            self.value_field(ui, columns.value, plan, parameter, finding);
        } else {
            cell(ui, columns.value, &cells.value, NUMBERS, colour, Align::Max);
        }
        let is_clicked = response.on_hover_ui(|ui| explain(ui, self.panel, finding)).clicked();
        if is_clicked {
            self.focus.chosen = Some(finding.id.clone());
        }
        is_clicked
    }

    fn background(&self, palette: &Palette, index: usize, finding: &Finding, is_pointed_at: bool) -> Color32 {
        // All levels of a signal have one subject, so only the pointer itself lights one of them.
        let is_lit = is_pointed_at || (self.focus.lit() == Some(finding.subject) && finding.amount.is_none());
        let is_chosen = self.plan.is_none() && self.focus.chosen.as_ref() == Some(&finding.id);
        match finding.status {
            _ if is_lit => palette.panel.lerp_to_gamma(palette.accent, 0.22),
            _ if is_chosen => palette.wash(palette.accent),
            Status::Pass | Status::Unmeasured if index.is_multiple_of(2) => {
                palette.panel.lerp_to_gamma(palette.text, 0.035)
            }
            Status::Pass | Status::Unmeasured => palette.panel,
            status => palette.wash(palette.status(status)),
        }
    }

    /// A result that is no row of the datasheet has a longer name, and takes the room of its empty cells.
    fn name_and_meaning(&self, ui: &Ui, columns: &Columns, finding: &Finding, cells: &Cells) {
        let palette = Palette::of(ui);
        let (name, colour) =
            (format!("{}{}", finding.id, mark(cells.evidence)), palette.unless_passing(finding.status));
        // The meaning takes what the minimum leaves free of its cell.
        let min_width = text_width(ui, without_its_time(&cells.min), NUMBERS);
        let words_end = (columns.min.right() - min_width - GAP_BEFORE_MIN).max(columns.meaning.right());
        let for_words = columns.meaning.with_max_x(words_end);
        let (room, meaning) = match finding.subject {
            Subject::Parameter(_) => {
                cell(ui, columns.id, &name, BODY, colour, Align::Min);
                if columns.meaning.width() > 0.0 {
                    cell(ui, for_words, &cells.meaning, NUMBERS, palette.weak, Align::Min);
                }
                return;
            }
            Subject::Sum(index) if self.panel.totals()[index].fallback => {
                let is_needed = finding.status != Status::Pass || finding.margin.is_some();
                let not_needed = if finding.value.is_some() { "Not needed" } else { "Not needed so far" };
                (for_words, if is_needed { "Fallback" } else { not_needed })
            }
            Subject::Sum(_) => (for_words, cells.meaning.as_str()),
            Subject::Level(_) => (for_words, ""),
            Subject::Rule(_) | Subject::Signal(..) | Subject::Panel | Subject::Configuration => {
                (columns.margin, cells.meaning.as_str())
            }
        };
        let room = columns.id.union(room);
        let end = cell(ui, room, &name, BODY, colour, Align::Min);
        cell(ui, room.with_min_x(end + 8.0), meaning, NUMBERS, palette.weak, Align::Min);
    }

    fn value_field(&mut self, ui: &mut Ui, rect: Rect, plan: &Plan, parameter: ParameterId, finding: &Finding) {
        let rect = rect.with_min_x(rect.left() + 8.0).shrink2(vec2(0.0, 1.5));
        let layout = Layout::right_to_left(Align::Center);
        let mut field_ui = ui.new_child(UiBuilder::new().max_rect(rect).layout(layout).id_salt(parameter.0));
        field_ui.spacing_mut().interact_size.y = rect.height();
        field_ui.style_mut().override_font_id = Some(NUMBERS);
        let name = format!("{} value", finding.id);
        let (field, typed) = time_field(&mut field_ui, &name, plan.value(parameter), rect.width());
        self.focus.point_at(field.has_focus().then_some(finding.subject));
        // Enter takes the value and stays, so that the keys go on from here.
        let has_entered = ui.input(|input| input.key_pressed(Key::Enter));
        if std::mem::take(&mut self.focus.takes_keyboard) || (field.lost_focus() && has_entered) {
            field.request_focus();
        }
        if let Some(time) = typed {
            self.focus.chosen = Some(finding.id.clone());
            // Nudges in a row are one undo step.
            let gesture = (field.has_focus() && !has_entered).then_some(field.id);
            self.out.push(match plan.with_values(&[(parameter, time)]) {
                Ok(plan) => Action::EditPlan(plan, gesture),
                Err(error) => Action::fail(error),
            });
        }
        if field.lost_focus() {
            self.out.push(Action::EndGesture);
        }
    }
}

/// Of `4 frames (66 ms)`, the cell has room only for the first part.
fn without_its_time(limit: &str) -> &str {
    limit.split(" (").next().unwrap_or(limit)
}
