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
mod legend;
mod marks;
mod names;
mod navigate;
mod planned;
mod ruler;
mod trace;
mod waits;
mod windows;

use eframe::egui::{ScrollArea, Sense, Ui, vec2};

use self::arrows::{Arrow, Labels};
pub use self::causes::CauseMark;
use self::dragging::Dragging;
pub use self::editing::Clicked;
use self::lanes::Lane;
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

const SCROLL_BAR_WIDTH: f32 = 14.0;
const RULER_HEIGHT: f32 = 26.0;
/// A lower diagram gives the legend's line to the lanes.
const LEAST_HEIGHT_FOR_LEGEND: f32 = 300.0;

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

    fn has_draggable_edges(&self) -> bool {
        self.plan.is_some() && self.edges == Edges::Drag && self.waits.is_none()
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
    /// The view has gone to a short result, and is true to scale. On an uneven scale, equal pulses would look like a fault.
    is_close_up: bool,
    cursors: Option<[Time; 2]>,
    dragging: Option<Dragging>,
    /// Commands for the next frame. They need the scale, which exists only while drawing.
    asked: Vec<Command>,
    /// The first edge is to get the keyboard.
    takes_keyboard: bool,
    /// It stays as it is during a drag, so that the labels do not flicker.
    is_crowded: bool,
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
        let order = Lanes::new(scene.panel, scene.plan.is_some(), scene.capture.is_some());
        let lanes = lanes::list(&scene, &order);
        let left = whole.left() + names::width(ui, &scene, &lanes);
        let right = (whole.right() - SCROLL_BAR_WIDTH).max(left + 1.0);
        self.decide_on_close_up();
        let axis = match scene.timeline {
            Some(timeline) if scene.compressed && !self.is_close_up => {
                Axis::for_cycle(scene.panel, timeline, scene.findings)
            }
            _ => Axis::linear(),
        };
        let mut scale = Scale::new(axis, left..=right);
        self.place_view(&mut scale, &scene);
        if let Some((dragging, plan)) = self.dragging.as_ref().zip(scene.plan) {
            scale = dragging.scale_for(plan);
        }

        let has_legend = whole.height() >= LEAST_HEIGHT_FOR_LEGEND && scene.timeline.is_some();
        let foot = whole.with_min_y(whole.bottom() - RULER_HEIGHT - if has_legend { legend::HEIGHT } else { 0.0 });
        let height = (ui.available_height() - foot.height()).max(40.0);
        let scroll =
            ScrollArea::vertical().max_height(height).auto_shrink(false).scroll_source(navigate::SCROLL_SOURCE);
        let scrolled = scroll.show(ui, |ui| {
            let top = ui.cursor().top();
            if let Some(waits) = scene.waits {
                waits::show(ui, waits, &scale);
            }
            let rest = height - (ui.cursor().top() - top);
            self.show_lanes(ui, &scene, &scale, (&order, &lanes), rest, out)
        });
        let (ruler, legend) = foot.split_top_bottom_at_y(foot.top() + RULER_HEIGHT);
        ruler::paint(ui, ruler, &scene, &scale);
        if has_legend {
            legend::paint(ui, legend, &scene, &scale);
        }
        ui.allocate_rect(foot, Sense::hover());
        scrolled.inner
    }

    /// The arrows in their places, and how many rows of them are below each lane.
    fn place_arrows<'a>(
        &mut self,
        ui: &Ui,
        scene: &Scene<'a>,
        scale: &Scale,
        (order, lanes): (&Lanes, &[Lane]),
        height: f32,
    ) -> (Vec<Arrow<'a>>, Vec<usize>) {
        let place = |labels| {
            let mut arrows = arrows::list(ui, scene, order, scale, labels);
            let rows = arrows::give_rows(&mut arrows, lanes.len(), LaneLayout::comfortable_rows(height, lanes.len()));
            (arrows, rows)
        };
        // In an editor, the values are those of a plan that nobody has made.
        if scene.edges == Edges::Click {
            return place(Labels::Limits);
        }
        if let Some(dragging) = &self.dragging {
            let (arrows, rows) = place(if self.is_crowded { Labels::Limits } else { Labels::ValueAndLimits });
            let at_start = dragging.rows.iter().copied().chain(std::iter::repeat(0));
            return (arrows, rows.into_iter().zip(at_start).map(|(now, at_start)| now.max(at_start)).collect());
        }
        let (arrows, rows) = place(Labels::ValueAndLimits);
        self.is_crowded = rows.iter().sum::<usize>() > LaneLayout::most_rows(height, lanes);
        if self.is_crowded { place(Labels::Limits) } else { (arrows, rows) }
    }

    fn show_lanes(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        scale: &Scale,
        (order, lanes): (&Lanes, &[Lane]),
        height: f32,
        out: &mut Vec<Action>,
    ) -> Pointing {
        let (arrows, rows) = self.place_arrows(ui, scene, scale, (order, lanes), height);
        let layout = LaneLayout::new(scale.clone(), ui.cursor().top(), height, lanes, rows);
        let (_, background) =
            ui.allocate_exact_size(vec2(ui.available_width(), layout.rect.height()), Sense::CLICK | Sense::DRAG);
        let mut pointing = arrows::point(ui, scene, &layout, &arrows);
        let held = self.dragging.as_ref().and_then(|dragging| dragging.parameter.map(Subject::Parameter));
        let highlighted = held.or(pointing.pointed).or(scene.lit);

        ruler::paint_grid(ui, &layout);
        // These all write above the first lane, so only one of them is shown.
        match (&self.dragging, highlighted.and_then(|subject| arrows::window_of(&arrows, subject))) {
            (Some(dragging), _) => {
                if let Some(lane) = order.of_edge(scene.panel, dragging.drag.edge).filter(|lane| *lane < lanes.len()) {
                    dragging.paint_band(ui, &layout, lane);
                }
            }
            (None, Some((window, id))) => windows::paint_across_lanes(ui, &layout, window, id),
            (None, None) if self.has_cursors() => {}
            (None, None) => ruler::paint_phases(ui, scene, &layout),
        }
        lanes::paint(ui, scene, &layout, order, lanes, self.alignment(scene));
        arrows::paint_all(ui, scene, &layout, &arrows, highlighted, held);
        causes::show(ui, scene, &layout, order, out);
        self.show_cursors(ui, scene, &layout);
        if scene.waits.is_none() {
            self.show_handles(ui, scene, &layout, (order, lanes), &mut pointing, out);
        }
        self.navigate(ui, &background, scene, scale);
        pointing
    }
}
