//! The sequence diagram: a datasheet's figure come alive. It shows a plan, a capture, or one laid over the other.

mod arrows;
mod cursors;
mod handles;
mod lanes;
mod navigate;
mod ruler;
mod sheet;
mod trace;

use eframe::egui::{Rect, ScrollArea, Sense, Ui, pos2, vec2};

use self::handles::Dragging;
use self::sheet::{Scale, Sheet};
use crate::app::Action;
use crate::app::command::Command;
use crate::capture::Capture;
use crate::check::{Finding, Subject};
use crate::diagram::Axis;
use crate::measure::{Connection, Timeline};
use crate::panel::{EdgeId, Panel};
use crate::plan::Plan;
use crate::time::{Span, Time};

/// The width of the signals' names.
const GUTTER: f32 = 78.0;
const RULER_HEIGHT: f32 = 30.0;

/// What the pointer does to a plan's edges.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edges {
    Drag,
    Click,
}

/// What to show in one frame.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub panel: &'a Panel,
    /// Where the arrows begin and end. Without it, only the capture's channels are shown.
    pub timeline: Option<&'a Timeline>,
    pub findings: &'a [Finding],
    pub plan: Option<&'a Plan>,
    pub capture: Option<(&'a Capture, &'a [Connection])>,
    /// Show the capture's channels that are not mapped too.
    pub other_channels: bool,
    pub compressed: bool,
    pub edges: Edges,
    /// Edges to draw as chosen.
    pub marked: &'a [EdgeId],
    /// The result whose arrow is lit.
    pub lit: Option<Subject>,
}

impl<'a> Scene<'a> {
    pub fn of_plan(plan: &'a Plan, timeline: &'a Timeline, findings: &'a [Finding]) -> Self {
        Self {
            panel: plan.panel(),
            timeline: Some(timeline),
            findings,
            plan: Some(plan),
            capture: None,
            other_channels: false,
            compressed: true,
            edges: Edges::Drag,
            marked: &[],
            lit: None,
        }
    }

    /// One cycle, or else the whole capture.
    fn span(&self) -> Span {
        let cycle = self.timeline.map(|timeline| {
            let seen = timeline.edges.iter().filter_map(|edge| edge.time.ok());
            seen.fold(timeline.span, |span, time| span.union(Span::new(time, time)))
        });
        cycle.or(self.capture.map(|(capture, _)| capture.span())).unwrap_or_default()
    }
}

/// What the pointer did in one frame.
#[derive(Default)]
pub struct Pointing {
    pub pointed: Option<Subject>,
    pub clicked: Option<Subject>,
    pub clicked_edge: Option<EdgeId>,
}

#[derive(Default)]
pub struct Diagram {
    /// `None` fits the scene, whatever becomes of it.
    view: Option<Span>,
    /// To be brought into view in the next frame.
    wanted: Option<Span>,
    cursors: Option<[Time; 2]>,
    dragging: Option<Dragging>,
    asked: Vec<Command>,
    /// The first edge is to get the keyboard.
    takes_keyboard: bool,
}

impl Diagram {
    /// One of the commands that move the view or the cursors.
    pub fn ask(&mut self, command: Command) {
        self.asked.push(command);
    }

    pub fn fit(&mut self) {
        self.view = None;
    }

    pub fn zoom_to(&mut self, span: Span) {
        self.wanted = Some(span);
    }

    pub fn has_cursors(&self) -> bool {
        self.cursors.is_some()
    }

    /// Fills the rest of `ui`.
    pub fn show(&mut self, ui: &mut Ui, scene: Scene, out: &mut Vec<Action>) -> Pointing {
        let whole = ui.available_rect_before_wrap();
        let (left, right) = (whole.left() + GUTTER, (whole.right() - 14.0).max(whole.left() + GUTTER + 1.0));
        let axis =
            scene.timeline.filter(|_| scene.compressed).map_or_else(Axis::linear, |t| Axis::for_cycle(scene.panel, t));
        let mut scale = Scale::new(axis, left..=right);
        self.place_view(&mut scale, &scene);
        if let Some((dragging, plan)) = self.dragging.as_ref().zip(scene.plan) {
            scale = dragging.scale_for(plan);
        }

        let ruler = Rect::from_min_max(pos2(whole.left(), whole.bottom() - RULER_HEIGHT), whole.max);
        let height = (whole.height() - RULER_HEIGHT).max(40.0);
        let mut pointing = Pointing::default();
        let scroll =
            ScrollArea::vertical().max_height(height).auto_shrink(false).scroll_source(navigate::SCROLL_SOURCE);
        scroll.show(ui, |ui| {
            let lanes = lanes::list(&scene);
            let mut arrows = arrows::measure(ui, &scene, &scale);
            let rows =
                arrows::pack(&mut arrows, lanes.len(), self.dragging.as_ref().map(|dragging| &dragging.rows[..]));
            let sheet = Sheet::new(scale.clone(), ui.cursor().top(), height, rows);
            let (_, background) =
                ui.allocate_exact_size(vec2(ui.available_width(), sheet.rect.height()), Sense::CLICK | Sense::DRAG);

            ruler::paint_grid(ui, &sheet);
            self.dragging.iter().for_each(|dragging| dragging.paint_band(ui, &sheet));
            lanes::paint(ui, &scene, &sheet, &lanes, self.plan_shifts(&scene));
            let held = self.dragging.as_ref().and_then(|dragging| dragging.parameter.map(Subject::Parameter));
            arrows::show(ui, &scene, &sheet, &arrows, held, &mut pointing);
            self.show_cursors(ui, &scene, &sheet);
            self.show_handles(ui, &scene, &sheet, &mut pointing, out);
            self.navigate(ui, &background, &scene, &scale);
        });
        ruler::paint(ui, ruler, &scale);
        ui.allocate_rect(ruler, Sense::hover());
        pointing
    }
}
