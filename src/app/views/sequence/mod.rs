//! The sequence diagram, drawn like a datasheet's figure. It shows a plan, a capture, or a plan over a capture.
//!
//! A [`Scene`] goes in. Out come actions for a dragged edge, and what the pointer is on. Start with [`Diagram::show`]:
//! it lists the lanes and arrows, lays them out, and then draws from back to front. The geometry that the exported
//! pictures share is in `crate::diagram`.

mod arrows;
mod captured;
mod causes;
mod cursors;
mod dragging;
mod editing;
mod handles;
mod lanes;
mod layout;
mod marks;
mod navigate;
mod planned;
mod ruler;
mod trace;
mod waits;

use eframe::egui::{Rect, ScrollArea, Sense, Ui, pos2, vec2};

pub use self::causes::CauseMark;
use self::dragging::Dragging;
pub use self::editing::Clicked;
use self::layout::{LaneLayout, Scale};
use crate::app::Action;
use crate::app::command::Command;
use crate::capture::Capture;
use crate::check::{Finding, Subject};
use crate::diagram::{Axis, Configured, LabelledWait, LaneContent, Lanes};
use crate::measure::Connection;
use crate::panel::{EdgeId, Panel};
use crate::plan::Plan;
use crate::time::{Span, Time};
use crate::timeline::Timeline;

const NAME_WIDTH: f32 = 88.0;
const SCROLL_BAR_WIDTH: f32 = 14.0;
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
    pub causes: &'a [CauseMark<'a>],
    pub plan: Option<&'a Plan>,
    pub capture: Option<(&'a Capture, &'a [Connection])>,
    /// The channels that share this time axis. The others belong to other captures.
    pub channels: &'a [usize],
    /// Show the capture's channels that are not mapped too.
    pub other_channels: bool,
    pub compressed: bool,
    pub edges: Edges,
    /// Edges to draw as chosen.
    pub marked: &'a [EdgeId],
    /// The result whose arrow is highlighted.
    pub lit: Option<Subject>,
    /// For a board's configuration, its driver's waits. The plan then only shows it, and has no handles.
    pub waits: Option<&'a [LabelledWait]>,
}

impl<'a> Scene<'a> {
    pub fn of_plan(plan: &'a Plan, timeline: &'a Timeline, findings: &'a [Finding]) -> Self {
        Self {
            panel: plan.panel(),
            timeline: Some(timeline),
            findings,
            causes: &[],
            plan: Some(plan),
            capture: None,
            channels: &[],
            other_channels: false,
            compressed: true,
            edges: Edges::Drag,
            marked: &[],
            lit: None,
            waits: None,
        }
    }

    pub fn of_configuration(configured: &'a Configured, findings: &'a [Finding]) -> Self {
        Self { waits: Some(&configured.waits), ..Self::of_plan(&configured.plan, &configured.timeline, findings) }
    }

    /// Whether this is a configuration that does not switch what the lane holds.
    fn leaves_out(&self, content: LaneContent) -> bool {
        match (self.waits.and(self.timeline), content) {
            (None, _) => false,
            (Some(timeline), LaneContent::Signal(id)) => !timeline.signal(id).is_known(),
            (Some(_), LaneContent::Commands | LaneContent::Events) => true,
        }
    }

    /// What Fit shows: one cycle, or else the whole capture.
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
    /// With `None`, the whole scene stays in view as it changes.
    view: Option<Span>,
    /// To be brought into view in the next frame.
    wanted: Option<Span>,
    cursors: Option<[Time; 2]>,
    dragging: Option<Dragging>,
    /// Commands for the next frame. They need the scale, which exists only while drawing.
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
        let left = whole.left() + NAME_WIDTH;
        let right = (whole.right() - SCROLL_BAR_WIDTH).max(left + 1.0);
        let axis = match scene.timeline {
            Some(timeline) if scene.compressed => Axis::for_cycle(scene.panel, timeline, scene.findings),
            _ => Axis::linear(),
        };
        let mut scale = Scale::new(axis, left..=right);
        self.place_view(&mut scale, &scene);
        if let Some((dragging, plan)) = self.dragging.as_ref().zip(scene.plan) {
            scale = dragging.scale_for(plan);
        }

        let ruler = Rect::from_min_max(pos2(whole.left(), whole.bottom() - RULER_HEIGHT), whole.max);
        if let Some(waits) = scene.waits {
            waits::show(ui, waits, &scale);
        }
        let height = (ui.available_height() - RULER_HEIGHT).max(40.0);
        let scroll =
            ScrollArea::vertical().max_height(height).auto_shrink(false).scroll_source(navigate::SCROLL_SOURCE);
        let pointing = scroll.show(ui, |ui| self.show_lanes(ui, &scene, &scale, height, out)).inner;
        ruler::paint(ui, ruler, &scale);
        ui.allocate_rect(ruler, Sense::hover());
        pointing
    }

    fn show_lanes(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        scale: &Scale,
        height: f32,
        out: &mut Vec<Action>,
    ) -> Pointing {
        let order = Lanes::new(scene.panel, scene.plan.is_some(), scene.capture.is_some());
        let lanes = lanes::list(scene, &order);
        let mut arrows = arrows::list(ui, scene, &order, scale);
        let mut rows = arrows::give_rows(&mut arrows, lanes.len(), LaneLayout::comfortable_rows(height, lanes.len()));
        if let Some(dragging) = &self.dragging {
            for (count, at_start) in rows.iter_mut().zip(&dragging.rows) {
                *count = (*count).max(*at_start);
            }
        }
        let layout = LaneLayout::new(scale.clone(), ui.cursor().top(), height, &lanes, rows);
        let (_, background) =
            ui.allocate_exact_size(vec2(ui.available_width(), layout.rect.height()), Sense::CLICK | Sense::DRAG);

        ruler::paint_grid(ui, &layout);
        if let Some(dragging) = &self.dragging
            && let Some(lane) = order.of_edge(scene.panel, dragging.drag.edge)
            && lane < lanes.len()
        {
            dragging.paint_band(ui, &layout, lane);
        }
        lanes::paint(ui, scene, &layout, &order, &lanes, self.alignment(scene));
        let mut pointing = Pointing::default();
        let held = self.dragging.as_ref().and_then(|dragging| dragging.parameter.map(Subject::Parameter));
        arrows::show(ui, scene, &layout, &arrows, held, &mut pointing);
        causes::show(ui, scene, &layout, &order, out);
        self.show_cursors(ui, scene, &layout);
        if scene.waits.is_none() {
            self.show_handles(ui, scene, &layout, (&order, &lanes), &mut pointing, out);
        }
        self.navigate(ui, &background, scene, scale);
        pointing
    }
}
