//! One power cycle as SVG, drawn like a datasheet's figure: a lane for each signal, and a dimension arrow for each row.
//!
//! A plan or a measured cycle goes in with its report, and a [`Figure`] comes out for the SVG export and the HTML
//! reports. Start with `Drawing::finish`, which draws the parts from back to front.

mod arrow;
mod foot;
pub mod pen;
mod scale;
mod waveform;

use crate::capture::Capture;
use crate::check::{Finding, Report, Status, Subject};
use crate::diagram::{
    LaneContent, Lanes, commands_to_mark, height_at, is_marked, mark_name, phase_brackets, place_arrows, place_labels,
};
use crate::panel::{Direction, EdgeId, Panel};
use crate::plan::Plan;
use crate::time::{Span, Time};
use crate::timeline::Timeline;
use crate::verify::Verification;
use arrow::{ROW_HEIGHT, SvgArrow};
use pen::{FAINT, Font, INK, MUTED, Pen, TRACE, TRACE_FILL, colour_of, fitted, text_width};
use scale::TimeScale;
use waveform::Waveform;

pub const WIDTH: f64 = 1000.0;
/// Where the waveforms begin and end.
const LEFT: f64 = 96.0;
const RIGHT: f64 = WIDTH - 6.0;
const TOP: f64 = 34.0;
const LANE_HEIGHT: f64 = 40.0;
/// Between a lane and what is below it.
const GAP: f64 = 12.0;
/// With more rows of arrows, the figure no longer fits on a page beside its table.
const WANTED_ARROW_ROWS: usize = 12;
/// Between the mark of a command or an event and its name.
const LABEL_GAP: f64 = 4.0;
/// Marks that are closer than this are drawn as one.
const MARK_PITCH: f64 = 3.0;
const TOGGLING: &str = "url(#toggling)";
const NO_DATA: &str = "#d5d9df";

/// SVG elements that fill [`WIDTH`] by `height`.
pub struct Figure {
    pub elements: String,
    pub height: f64,
}

impl Figure {
    pub fn of_plan(plan: &Plan, report: &Report) -> Self {
        let (panel, timeline, findings) = (plan.panel(), Timeline::of_plan(plan), report.in_cycle(1));
        let scale = TimeScale::new(panel, &timeline, findings);
        let order = Lanes::new(panel, true, false);
        let lane = |content: &LaneContent| match content {
            LaneContent::Signal(id) => Waveform::planned(plan, *id, &scale),
            LaneContent::Commands | LaneContent::Events => Waveform::default(),
        };
        let lanes = order.contents.iter().map(lane).collect();
        Drawing::new(panel, &timeline, findings, scale, order, lanes).finish()
    }

    /// `None` if there is no such cycle.
    pub fn of_cycle(panel: &Panel, capture: &Capture, verification: &Verification, cycle: usize) -> Option<Self> {
        let (measured, timeline) = (verification.measurement_of(cycle)?, verification.timeline(cycle)?);
        let report = &verification.report;
        let scale = TimeScale::new(panel, timeline, report.in_cycle(cycle));
        let borders: Vec<Time> = (LEFT as u32..=RIGHT as u32).map(|x| scale.time(f64::from(x))).collect();
        let order = Lanes::new(panel, false, true);
        let lane = |content: &LaneContent| match *content {
            LaneContent::Signal(id) => {
                let connection = measured.connections.iter().find(|connection| connection.signal == id);
                Waveform::captured(capture, connection, panel.signal(id), &borders)
            }
            LaneContent::Commands | LaneContent::Events => Waveform::default(),
        };
        let lanes = order.contents.iter().map(lane).collect();
        Some(Drawing::new(panel, timeline, report.in_cycle(cycle), scale, order, lanes).finish())
    }
}

fn broken_rules(findings: &[Finding]) -> impl Iterator<Item = (&Finding, Span)> {
    let is_broken =
        |finding: &&Finding| matches!(finding.subject, Subject::Rule(_)) && finding.status >= Status::Marginal;
    findings.iter().filter(is_broken).filter_map(|finding| Some((finding, finding.span?)))
}

struct Drawing<'a> {
    panel: &'a Panel,
    timeline: &'a Timeline,
    findings: &'a [Finding],
    scale: TimeScale,
    order: Lanes,
    lanes: Vec<Waveform>,
    /// The top of each lane.
    tops: Vec<f64>,
    /// Each with the y of its line.
    arrows: Vec<(SvgArrow, f64)>,
    /// Below the last lane's arrows.
    bottom: f64,
    pen: Pen,
}

impl<'a> Drawing<'a> {
    fn new(
        panel: &'a Panel,
        timeline: &'a Timeline,
        findings: &'a [Finding],
        scale: TimeScale,
        order: Lanes,
        lanes: Vec<Waveform>,
    ) -> Self {
        let all: Vec<SvgArrow> =
            findings.iter().filter_map(|finding| SvgArrow::new(panel, timeline, finding, &order, &scale)).collect();
        let extents: Vec<_> = all.iter().map(SvgArrow::extent).collect();
        let (mut tops, mut arrows, mut y) = (Vec::new(), Vec::new(), TOP);
        for rows in place_arrows(&extents, lanes.len(), WANTED_ARROW_ROWS) {
            tops.push(y);
            y += LANE_HEIGHT;
            for row in &rows {
                y += ROW_HEIGHT;
                arrows.extend(row.iter().map(|at| (all[*at].clone(), y - 2.0)));
            }
            y += if rows.is_empty() { 2.0 * GAP } else { GAP };
        }
        Self { panel, timeline, findings, scale, order, lanes, tops, arrows, bottom: y, pen: Pen::default() }
    }

    fn finish(mut self) -> Figure {
        self.pen.add(format!(
            "<defs><pattern id=\"toggling\" width=\"5\" height=\"8\" patternUnits=\"userSpaceOnUse\">\
             <rect width=\"5\" height=\"8\" fill=\"{TRACE_FILL}\"/><rect x=\"2\" width=\"0.8\" height=\"8\" fill=\"#8fa9cf\"/>\
             </pattern></defs>"
        ));
        self.phases();
        for lane in 0..self.lanes.len() {
            self.name(lane);
            self.shading(lane);
        }
        self.broken_rules();
        self.extension_lines();
        for lane in 0..self.lanes.len() {
            match self.order.contents[lane] {
                LaneContent::Signal(_) => self.trace(lane),
                LaneContent::Commands | LaneContent::Events => self.marks(lane),
            }
        }
        self.crossings();
        for (arrow, y) in &self.arrows {
            arrow.draw(&mut self.pen, *y);
        }
        self.time_axis();
        let height = self.legend(self.bottom + 44.0) + 8.0;
        Figure { elements: self.pen.svg, height }
    }

    /// `height` is 0 at the lane's foot and 1 at its top.
    fn y(&self, lane: usize, height: f64) -> f64 {
        self.tops[lane] + (1.0 - height) * LANE_HEIGHT
    }

    /// Where an edge is on its waveform, if it shows.
    fn point(&self, id: EdgeId) -> Option<(f64, f64)> {
        let (time, at) = (self.timeline.edge(id).time.ok()?, self.order.of_edge(self.panel, id)?);
        let lane = &self.lanes[at];
        let height = if lane.shows_ramps { height_at(&lane.line, time) } else { 0.5 };
        Some((self.scale.x(time), self.y(at, height)))
    }

    /// The brackets above power-on and power-off.
    fn phases(&mut self) {
        for (name, span) in phase_brackets(self.panel, self.timeline) {
            let (left, right) = (self.scale.x(span.start), self.scale.x(span.end));
            if right - left > text_width(name, Font::SMALL.size) {
                self.pen.line(&[(left, 23.0), (left, 18.0), (right, 18.0), (right, 23.0)], FAINT, 1.0);
                self.pen.text(((left + right) / 2.0, 13.0), Font::SMALL.centred(), name);
            }
        }
    }

    fn name(&mut self, lane: usize) {
        let (title, caption) = (self.order.contents[lane].title(self.panel), &self.lanes[lane].caption);
        let mut y = self.y(lane, 0.5) + 4.0 - 6.0 * caption.len() as f64;
        let font = Font { size: 13.0, bold: true, ..Font::BODY };
        // Bold letters are a tenth wider.
        self.pen.text((0.0, y), font, &fitted(title, font.size * 1.1, LEFT - 6.0));
        for line in caption {
            y += 12.5;
            self.pen.text((0.0, y), Font::SMALL, &fitted(line, Font::SMALL.size, LEFT - 6.0));
        }
    }

    /// Between the waveform and its off level. A lane with no waveform gets a dashed line.
    fn shading(&mut self, lane: usize) {
        let is_signal = matches!(self.order.contents[lane], LaneContent::Signal(_));
        let base = self.y(lane, if is_signal { self.lanes[lane].off_height } else { 0.5 });
        let points = self.points(lane);
        let (Some(first), Some(last)) = (points.first(), points.last()) else {
            return self.pen.dashed((LEFT, base), (RIGHT, base));
        };
        let area = [&[(first.0, base)], &points[..], &[(last.0, base)]].concat();
        self.pen.fill(&area, if self.lanes[lane].hatched { TOGGLING } else { TRACE_FILL });
    }

    fn points(&self, lane: usize) -> Vec<(f64, f64)> {
        self.lanes[lane].line.iter().map(|(time, height)| (self.scale.x(*time), self.y(lane, *height))).collect()
    }

    fn trace(&mut self, at: usize) {
        let (lane, top, points) = (&self.lanes[at], self.tops[at], self.points(at));
        if points.is_empty() {
            return;
        }
        self.pen.add("<g stroke-linejoin=\"round\">");
        self.pen.line(&points, TRACE, if self.timeline.planned { 1.6 } else { 1.1 });
        self.pen.add("</g>");
        let mut gaps: Vec<[f64; 2]> =
            lane.gaps.iter().map(|gap| [self.scale.x(gap.start).round(), self.scale.x(gap.end).round()]).collect();
        gaps.dedup();
        for [left, right] in gaps.into_iter().filter(|[left, right]| *left < RIGHT && *right > LEFT) {
            self.pen.rect([left, right.max(left + 1.0)], [top - 1.0, top + LANE_HEIGHT + 1.0], NO_DATA, 0.9);
        }
        // A captured trace gets no break marks, because one could hide a glitch.
        if self.timeline.planned {
            for x in self.scale.breaks() {
                let y = self.y(at, height_at(&lane.line, self.scale.time(x)));
                self.pen.break_mark((x, y), TRACE);
            }
        }
    }

    /// A plan's commands or events, or the commands that a capture shows.
    fn marks_in(&self, lane: usize) -> Vec<(Time, String)> {
        let (panel, scale) = (self.panel, &self.scale);
        if self.timeline.commands.is_empty() {
            let edges = panel.edge_ids().filter(|edge| self.order.of_edge(panel, *edge) == Some(lane));
            return edges
                .filter_map(|edge| Some((self.timeline.edge(edge).time.ok()?, mark_name(panel, edge))))
                .collect();
        }
        let next_free = |time| scale.time(scale.x(time) + MARK_PITCH);
        let commands = commands_to_mark(&self.timeline.commands, scale.view(), next_free);
        commands.iter().map(|command| (command.time(), command.name(panel))).collect()
    }

    /// The commands or the events, each with its name.
    fn marks(&mut self, lane: usize) {
        let is_event = self.order.contents[lane] == LaneContent::Events;
        let font = Font { colour: if is_event { MUTED } else { INK }, ..Font::SMALL };
        let (mut names, mut wanted) = (Vec::new(), Vec::new());
        for (time, name) in self.marks_in(lane) {
            let name = fitted(&name, font.size, 160.0);
            // Capitals are wider than `text_width` allows for.
            wanted.push((self.scale.x(time), text_width(&name, font.size) * 1.1 + 2.0 * LABEL_GAP));
            names.push(name);
        }
        for ((name, &(x, _)), place) in names.iter().zip(&wanted).zip(place_labels(&wanted, (LEFT, WIDTH))) {
            // A mark is a flag that points up or down, so it never runs through a name on the other side.
            let (from, to) = match place {
                Some(place) if place.row == 0 => (0.95, 0.4),
                Some(_) => (0.6, 0.05),
                None => (0.6, 0.4),
            };
            let (top, bottom) = (self.y(lane, from), self.y(lane, to));
            if is_event {
                self.pen.event_mark(x, [top, bottom]);
            } else {
                self.pen.line(&[(x, top), (x, bottom)], TRACE, 1.6);
            }
            let Some(place) = place else { continue };
            let y = if place.row == 0 { top + font.size } else { bottom - 2.0 };
            if place.left < x {
                self.pen.text((x - LABEL_GAP, y), Font { anchor: "end", ..font }, name);
            } else {
                self.pen.text((x + LABEL_GAP, y), font, name);
            }
        }
    }

    fn broken_rules(&mut self) {
        for (finding, span) in broken_rules(self.findings) {
            let (left, right) = (self.scale.x(span.start), self.scale.x(span.end));
            self.pen.rect([left, right.max(left + 2.0)], [TOP - 4.0, self.bottom], colour_of(finding.status), 0.13);
        }
    }

    /// From each edge to the farthest arrow that starts or ends at it.
    fn extension_lines(&mut self) {
        for edge in self.panel.edge_ids() {
            let Some((x, y)) = self.point(edge) else { continue };
            let (mut top, mut bottom) = (y, y);
            for (arrow, arrow_y) in &self.arrows {
                if arrow.interval.from == edge || arrow.interval.to == edge {
                    top = top.min(arrow_y - 5.0);
                    bottom = bottom.max(arrow_y + 5.0);
                }
            }
            if top < bottom {
                self.pen.dashed((x, top), (x, bottom));
            }
        }
    }

    /// A dot and a label for the points on each ramp.
    fn crossings(&mut self) {
        for id in self.panel.edge_ids().filter(|id| is_marked(self.panel, *id)) {
            let edge = self.panel.edge(id);
            let (Some(level), Some((x, y)), Some(lane)) =
                (edge.level, self.point(id), self.order.of_edge(self.panel, id))
            else {
                continue;
            };
            if !self.lanes[lane].shows_ramps {
                continue;
            }
            self.pen.dot((x, y));
            // The label goes where the waveform is not: outside the ramp near its foot, and inside near its top.
            let is_near_foot = self.panel.height(id) < 0.5;
            let is_on_left = (edge.direction == Direction::On) == is_near_foot;
            let is_in_lower_half = y > self.y(lane, 0.5);
            let y =
                if is_in_lower_half { (y - 1.0).min(self.y(lane, 0.1) - 1.0) } else { y.max(self.y(lane, 0.9)) + 8.0 };
            let (label, font) = (level.to_string(), Font { size: 9.0, ..Font::SMALL });
            if is_on_left {
                self.pen.text((x - 4.0, y), Font { anchor: "end", ..font }, &label);
            } else if x + 4.0 + text_width(&label, font.size) < WIDTH {
                self.pen.text((x + 4.0, y), font, &label);
            }
        }
    }
}
