//! Exporting the plan, with a live preview.

use std::sync::Arc;

use eframe::egui::{
    self, Align, Button, ColorImage, EventFilter, Frame, Key, Label, Layout, RichText, Role, ScrollArea, Sense,
    TextStyle, TextureHandle, Ui, vec2,
};

use super::is_new;
use crate::app::Action;
use crate::app::command::Command;
use crate::app::state::State;
use crate::app::theme::{Palette, RADIUS};
use crate::app::widgets::{card, named, primary};
use crate::check::{Status, listed};
use crate::export::{self, Export, Format, Picture, Refusal};
use crate::plan::Plan;

/// Longer lines are cut in the preview, because laying them out is slow.
const LONGEST_LINE: usize = 240;
/// Cautions and reasons scroll rather than take more of the height from the preview.
const MOST_SHARE_OF_SENTENCES: f32 = 0.27;

pub struct ExportDialog {
    format: Format,
    force: bool,
    preview: Option<Preview>,
}

/// An export, kept until what it was made from changes.
struct Preview {
    plan: Plan,
    format: Format,
    force: bool,
    export: Result<Export, Refusal>,
    /// For a plan that is refused: the plan as Fix would leave it, and its export.
    fixed: Option<(Plan, Export)>,
    picture: Option<(Arc<Picture>, TextureHandle)>,
}

impl Default for ExportDialog {
    fn default() -> Self {
        Self { format: Format::C, force: false, preview: None }
    }
}

impl ExportDialog {
    pub fn show(&mut self, ui: &mut Ui, state: &State, out: &mut Vec<Action>) -> bool {
        let (plan, format, force) = (state.plan(), self.format, self.force);
        self.preview.take_if(|old| old.plan != *plan || old.format != format || old.force != force);
        let preview = self.preview.get_or_insert_with(|| Preview::new(ui, state, format, force));
        let height = (ui.content_rect().height() - 160.0).max(140.0);
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(vec2(170.0, height), Layout::top_down_justified(Align::Min), |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                ScrollArea::vertical()
                    .id_salt("formats")
                    .max_height(height)
                    .show(ui, |ui| formats(ui, &mut self.format));
            });
            ui.allocate_ui_with_layout(vec2(ui.available_width(), height), Layout::top_down(Align::Min), |ui| {
                ui.set_height(height);
                ui.weak(preview.format.description());
                preview.show(ui, state, height, out);
            });
        });
        let mut open = true;
        ui.horizontal(|ui| {
            if state.open_plan.report().verdict > Status::Waived {
                ui.checkbox(&mut self.force, "Export it anyway, marked as failing");
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add_enabled_ui(preview.export.is_ok(), |ui| preview.buttons(ui, &state.file_stem(), out));
                open = !ui.button("Close").clicked();
                ui.add(Label::new(RichText::new(&state.notice).weak()).truncate());
            });
        });
        open
    }
}

/// The list is one stop for the Tab key, and the arrow keys choose.
fn formats(ui: &mut Ui, chosen: &mut Format) {
    let top = ui.cursor().min;
    for format in Format::ALL {
        let entry = ui.add(Button::selectable(format == *chosen, format.title()).sense(Sense::CLICK));
        if entry.clicked() {
            *chosen = format;
        }
    }
    let area = ui.min_rect().with_min_y(top.y);
    let list = named(
        ui.interact(area, ui.scope_id().with("list"), Sense::focusable_noninteractive()),
        Role::ListBox,
        "Format",
    );
    if is_new(ui) {
        list.request_focus();
    }
    // The arrow keys are the list's only from its second frame with the keyboard.
    let has_focus = list.has_focus();
    if ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(list.id, false), has_focus)) != has_focus {
        ui.request_repaint();
    }
    if has_focus {
        ui.painter().rect_stroke(area, RADIUS, ui.visuals().widgets.active.bg_stroke, egui::StrokeKind::Inside);
        ui.memory_mut(|memory| {
            memory.set_focus_lock_filter(list.id, EventFilter { vertical_arrows: true, ..EventFilter::default() })
        });
        let (up, down) = ui.input(|input| (input.num_presses(Key::ArrowUp), input.num_presses(Key::ArrowDown)));
        let at = Format::ALL.iter().position(|format| format == chosen).unwrap_or(0);
        *chosen = Format::ALL[(at + down).saturating_sub(up).min(Format::ALL.len() - 1)];
    }
}

impl Preview {
    fn new(ui: &Ui, state: &State, format: Format, force: bool) -> Self {
        let plan = state.plan();
        let export = export::plan(plan, format, force);
        let fixed = export.as_ref().err().and_then(|_| plan.fixed_with_margin(state.preferences.margin).ok());
        let fixed = fixed.and_then(|fixed| Some((fixed.clone(), export::plan(&fixed, format, false).ok()?)));
        let shown = export.as_ref().ok().or(fixed.as_ref().map(|(_, export)| export));
        let picture = shown.filter(|_| format == Format::Svg).and_then(|export| Picture::from_svg(&export.text));
        let largest_texture = ui.input(|input| input.max_texture_side);
        let fits = |picture: &Picture| picture.size().iter().all(|side| *side <= largest_texture);
        let picture = picture.filter(fits).map(|picture| {
            let texture = ui.load_texture("export", image_of(&picture), egui::TextureOptions::LINEAR);
            (Arc::new(picture), texture)
        });
        Self { plan: plan.clone(), format, force, export, fixed, picture }
    }

    fn show(&self, ui: &mut Ui, state: &State, height: f32, out: &mut Vec<Action>) {
        let palette = Palette::of(ui);
        let (title, status, sentences) = match &self.export {
            Ok(export) => ("Before you use it", Status::Marginal, &export.cautions),
            Err(refusal) => ("The plan does not pass, so it is not exported", Status::Fail, &refusal.reasons),
        };
        if !sentences.is_empty() {
            card(ui, palette.status(status), |ui| {
                ui.spacing_mut().item_spacing.y = 4.0;
                ui.label(RichText::new(title).color(palette.status(status)));
                let most = height * MOST_SHARE_OF_SENTENCES;
                ScrollArea::vertical()
                    .id_salt("cautions")
                    .max_height(most)
                    .min_scrolled_height(20.0)
                    .auto_shrink([false, true])
                    .show(ui, |ui| {
                        for sentence in sentences {
                            ui.label(RichText::new(sentence).size(12.5));
                        }
                    });
            });
        }
        let export = match (&self.export, &self.fixed) {
            (Ok(export), _) => export,
            (Err(_), Some((fixed, export))) => {
                self.offer_fix(ui, state, fixed, out);
                export
            }
            (Err(_), None) => return,
        };
        Frame::new().fill(palette.canvas).corner_radius(RADIUS).inner_margin(8).show(ui, |ui| {
            let area = ScrollArea::both().id_salt(self.format.name()).auto_shrink(false).min_scrolled_height(20.0);
            ui.spacing_mut().item_spacing.y = 0.0;
            match &self.picture {
                Some((_, texture)) => {
                    let width = ui.available_width() - 16.0;
                    area.show(ui, |ui| ui.add(egui::Image::new(texture).max_width(width).alt_text("The diagram")));
                }
                None => {
                    let lines: Vec<&str> = export.text.lines().collect();
                    area.show_rows(ui, ui.text_style_height(&TextStyle::Monospace), lines.len(), |ui, shown| {
                        for line in &lines[shown] {
                            let start: String = line.chars().take(LONGEST_LINE).collect();
                            ui.add(Label::new(RichText::new(start).monospace()).extend());
                        }
                    });
                }
            }
        });
    }

    fn offer_fix(&self, ui: &mut Ui, state: &State, fixed: &Plan, out: &mut Vec<Action>) {
        let change =
            |id| format!("{} from {} to {}", fixed.panel().parameter(id).id, self.plan.value(id), fixed.value(id));
        let changes: Vec<String> = self.plan.rows_changed_in(fixed).map(change).collect();
        let words = if changes.is_empty() { "the order of its edges".to_owned() } else { listed(&changes) };
        card(ui, Palette::of(ui).accent, |ui| {
            ui.horizontal(|ui| {
                Command::Fix.button_as(primary(ui, "Fix the plan"), ui, state, out);
                ui.add(Label::new(format!("This changes {words}. Undo brings the old plan back.")).wrap());
            });
        });
        ui.weak("After the fix, the export would be:");
    }

    fn buttons(&self, ui: &mut Ui, stem: &str, out: &mut Vec<Action>) {
        let text = || self.export.as_ref().map(|export| export.text.clone()).unwrap_or_default();
        if ui.add(primary(ui, "Save file…")).clicked() {
            let (bytes, then) = (text().into_bytes(), Some(Box::new(Action::HasExported)));
            out.push(Action::SaveAs(format!("{stem}.{}", self.format.extension()), Box::new(move || Ok(bytes)), then));
        }
        if ui.add(Button::new("Copy")).clicked() {
            ui.copy_text(text());
            out.extend([Action::Notify("Copied.".to_owned()), Action::HasExported]);
        }
        if let Some((picture, _)) = &self.picture {
            if ui.button("Save PNG…").clicked() {
                let picture = picture.clone();
                out.push(Action::SaveAs(format!("{stem}.png"), Box::new(move || Ok(picture.to_png()?)), None));
            }
            if ui.button("Copy PNG").clicked() {
                out.push(Action::CopyImage(image_of(picture)));
            }
        }
    }
}

fn image_of(picture: &Picture) -> ColorImage {
    ColorImage::from_rgba_premultiplied(picture.size(), picture.rgba())
}
