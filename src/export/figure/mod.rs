//! One power cycle drawn as a datasheet draws it: a lane a signal, and a dimension arrow a parameter.

mod arrow;
mod lane;
pub mod pen;

use crate::capture::Capture;
use crate::check::{Finding, Report, Status, Subject};
use crate::diagram::{Axis, arrange};
use crate::measure::{Measurement, Timeline};
use crate::panel::{Direction, EdgeId, Panel, SignalId};
use crate::plan::Plan;
use crate::time::{Span, Time};
use arrow::{Arrow, ROW_HEIGHT};
use lane::Lane;
use pen::{FAINT, Font, MUTED, Pen, TRACE, TRACE_FILL, WINDOW, colour_of, fitted, text_width};

pub const WIDTH: f64 = 1000.0;
/// Where the waveforms begin and end.
const LEFT: f64 = 96.0;
const RIGHT: f64 = WIDTH - 6.0;
const TOP: f64 = 34.0;
const LANE_HEIGHT: f64 = 40.0;
/// Between a lane and what is below it.
const GAP: f64 = 12.0;

/// SVG elements that fill [`WIDTH`] by `height`.
pub struct Figure {
    pub elements: String,
    pub height: f64,
}

impl Figure {
    pub fn of_plan(plan: &Plan, report: &Report) -> Self {
        let (panel, timeline) = (plan.panel(), Timeline::of_plan(plan));
        let frame = Frame::new(panel, &timeline, report.in_cycle(1));
        let borders: Vec<Time> =
            [frame.time(LEFT)].into_iter().chain(frame.axis.kinks()).chain([frame.time(RIGHT)]).collect();
        let lanes = panel.signal_ids().map(|id| Lane::planned(plan, id, &borders)).collect();
        Drawing::new(panel, &timeline, report.in_cycle(1), frame, lanes).finish()
    }

    /// `None` if there is no such cycle.
    pub fn of_cycle(
        panel: &Panel,
        capture: &Capture,
        measured: &Measurement,
        report: &Report,
        cycle: usize,
    ) -> Option<Self> {
        let timeline = measured.cycles.get(cycle.checked_sub(1)?)?;
        let frame = Frame::new(panel, timeline, report.in_cycle(cycle));
        let borders: Vec<Time> = (LEFT as u32..=RIGHT as u32).map(|x| frame.time(f64::from(x))).collect();
        let lane = |id: SignalId| {
            let connection = measured.connections.iter().find(|connection| connection.signal == id);
            Lane::captured(capture, connection, panel.signal(id), &borders)
        };
        let lanes = panel.signal_ids().map(lane).collect();
        Some(Drawing::new(panel, timeline, report.in_cycle(cycle), frame, lanes).finish())
    }
}

/// Where each time is in the picture.
struct Frame {
    axis: Axis,
    /// The axis's positions at [`LEFT`] and [`RIGHT`].
    sides: [f64; 2],
}

impl Frame {
    fn new(panel: &Panel, timeline: &Timeline, findings: &[Finding]) -> Self {
        let mut times: Vec<Time> = Axis::for_cycle(panel, timeline).kinks().collect();
        let seen = timeline.edges.iter().filter_map(|edge| edge.time.ok()).chain([timeline.span.start]);
        let covered =
            Span::new(times.first().copied().unwrap_or(Time::LIMIT), times.last().copied().unwrap_or(-Time::LIMIT));
        times.extend(seen.filter(|time| !covered.contains(*time)));
        times.extend(broken_rules(findings).flat_map(|(_, span)| [span.start, span.end]));
        let axis = Axis::compressed(times);
        let [first, last] =
            [axis.kinks().next(), axis.kinks().last()].map(|time| axis.position(time.unwrap_or_default()));
        let margin = ((last - first) / 36.0).max(0.2);
        Self { axis, sides: [first - margin, last + margin] }
    }

    fn x(&self, time: Time) -> f64 {
        let [first, last] = self.sides;
        (LEFT + (self.axis.position(time) - first) / (last - first) * (RIGHT - LEFT)).clamp(LEFT, RIGHT)
    }

    fn time(&self, x: f64) -> Time {
        let [first, last] = self.sides;
        self.axis.time(first + (x - LEFT) / (RIGHT - LEFT) * (last - first))
    }

    fn breaks(&self) -> impl Iterator<Item = f64> {
        self.axis.breaks().map(|span| (self.x(span.start) + self.x(span.end)) / 2.0)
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
    frame: Frame,
    lanes: Vec<Lane>,
    /// The top of each lane.
    tops: Vec<f64>,
    /// Each with the height of its line.
    arrows: Vec<(Arrow, f64)>,
    /// Below the last lane's arrows.
    bottom: f64,
    pen: Pen,
}

impl<'a> Drawing<'a> {
    fn new(panel: &'a Panel, timeline: &'a Timeline, findings: &'a [Finding], frame: Frame, lanes: Vec<Lane>) -> Self {
        let arrow = |finding: &Finding| match finding.subject {
            Subject::Parameter(id) => Arrow::new(panel, timeline, finding, panel.interval(id), &frame),
            _ => None,
        };
        let mut left: Vec<Arrow> = findings.iter().filter_map(arrow).collect();
        let (mut tops, mut arrows, mut y) = (Vec::new(), Vec::new(), TOP);
        for strip in 0..lanes.len() {
            tops.push(y);
            y += LANE_HEIGHT;
            let own: Vec<Arrow> = left.extract_if(.., |arrow| arrow.strip == strip).collect();
            let rows = arrange(&own.iter().map(Arrow::extent).collect::<Vec<_>>());
            arrows.extend(own.into_iter().zip(rows.iter().map(|row| y + (*row + 1) as f64 * ROW_HEIGHT - 2.0)));
            y += rows.iter().max().map_or(GAP, |last| (last + 1) as f64 * ROW_HEIGHT) + GAP;
        }
        Self { panel, timeline, findings, frame, lanes, tops, arrows, bottom: y, pen: Pen::default() }
    }

    fn finish(mut self) -> Figure {
        self.pen.add(format!(
            "<defs><pattern id=\"toggling\" width=\"5\" height=\"8\" patternUnits=\"userSpaceOnUse\">\
             <rect width=\"5\" height=\"8\" fill=\"{TRACE_FILL}\"/><rect x=\"2\" width=\"0.8\" height=\"8\" fill=\"#8fa9cf\"/>\
             </pattern></defs>"
        ));
        self.phases();
        self.panel.signal_ids().for_each(|id| self.lane(id));
        self.rules();
        self.extension_lines();
        self.panel.signal_ids().for_each(|id| self.trace(id));
        self.crossings();
        self.arrows.iter().for_each(|(arrow, y)| arrow.draw(&mut self.pen, *y));
        self.time_axis();
        let height = self.legend(self.bottom + 44.0) + 8.0;
        Figure { elements: self.pen.svg, height }
    }

    fn y(&self, signal: SignalId, height: f64) -> f64 {
        self.tops[signal.0] + (1.0 - height) * LANE_HEIGHT
    }

    /// Where an edge is on its waveform, if it shows.
    fn point(&self, id: EdgeId) -> Option<(f64, f64)> {
        let (time, signal) = (self.timeline.edge(id).time.ok()?, self.panel.edge(id).signal);
        let lane = &self.lanes[signal.0];
        Some((self.frame.x(time), self.y(signal, if lane.ramps { lane.height_at(time) } else { 0.5 })))
    }

    fn phases(&mut self) {
        let reach = |direction: Direction| {
            let own = |id: &EdgeId| self.panel.edge(*id).direction == direction && !self.panel.edge(*id).next;
            let xs = self.panel.edge_ids().filter(own).filter_map(|id| Some(self.point(id)?.0));
            xs.map(|x| [x, x]).reduce(|[left, right], [x, _]| [left.min(x), right.max(x)])
        };
        let [on, off] = Direction::BOTH.map(reach);
        if on.zip(off).is_some_and(|(on, off)| on[1] >= off[0]) {
            return;
        }
        for (name, [left, right]) in
            [("POWER ON", on), ("POWER OFF", off)].into_iter().filter_map(|(n, r)| Some((n, r?)))
        {
            if right - left > text_width(name, Font::SMALL.size) {
                self.pen.line(&[(left, 23.0), (left, 18.0), (right, 18.0), (right, 23.0)], FAINT, 1.0);
                self.pen.text(((left + right) / 2.0, 13.0), Font::SMALL.centred(), name);
            }
        }
    }

    /// Its name, and the shading under its waveform.
    fn lane(&mut self, id: SignalId) {
        let (lane, top) = (&self.lanes[id.0], self.tops[id.0]);
        let name_y = top + LANE_HEIGHT / 2.0 + 4.0 - 6.0 * lane.caption.len() as f64;
        let name = Font { size: 13.0, bold: true, ..Font::BODY };
        self.pen.text((0.0, name_y), name, &fitted(&self.panel.signal(id).name, name.size * 1.1, LEFT - 6.0));
        for (at, line) in lane.caption.iter().enumerate() {
            self.pen.text(
                (0.0, name_y + 12.5 * (at + 1) as f64),
                Font::SMALL,
                &fitted(line, Font::SMALL.size, LEFT - 6.0),
            );
        }
        let (base, points) = (self.y(id, lane.base), self.points(id));
        let Some((first, last)) = points.first().zip(points.last()) else {
            return self.pen.dashed((LEFT, base), (RIGHT, base));
        };
        let area = [&[(first.0, base)], &points[..], &[(last.0, base)]].concat();
        self.pen.fill(&area, if lane.hatched { "url(#toggling)" } else { TRACE_FILL });
    }

    fn points(&self, id: SignalId) -> Vec<(f64, f64)> {
        self.lanes[id.0].line.iter().map(|(time, height)| (self.frame.x(*time), self.y(id, *height))).collect()
    }

    fn trace(&mut self, id: SignalId) {
        let (lane, top, points) = (&self.lanes[id.0], self.tops[id.0], self.points(id));
        if points.is_empty() {
            return;
        }
        self.pen.add("<g stroke-linejoin=\"round\">");
        self.pen.line(&points, TRACE, if self.timeline.planned { 1.6 } else { 1.1 });
        self.pen.add("</g>");
        let mut gaps: Vec<[f64; 2]> =
            lane.gaps.iter().map(|gap| [gap.start, gap.end].map(|t| self.frame.x(t).round())).collect();
        gaps.dedup();
        for [left, right] in gaps.into_iter().filter(|[left, right]| *left < RIGHT && *right > LEFT) {
            self.pen.rect([left, right.max(left + 1.0)], [top - 1.0, top + LANE_HEIGHT + 1.0], "#d5d9df", 0.9);
        }
        // A captured trace is left whole, since a mark could hide a glitch.
        for x in self.frame.breaks().filter(|_| self.timeline.planned) {
            let y = self.y(id, lane.height_at(self.frame.time(x)));
            self.pen.break_mark((x, y), TRACE);
        }
    }

    fn rules(&mut self) {
        for (finding, span) in broken_rules(self.findings) {
            let (left, right) = (self.frame.x(span.start), self.frame.x(span.end));
            self.pen.rect([left, right.max(left + 2.0)], [TOP - 4.0, self.bottom], colour_of(finding.status), 0.13);
        }
    }

    fn extension_lines(&mut self) {
        for edge in self.panel.edge_ids() {
            let Some((x, y)) = self.point(edge) else { continue };
            let users =
                self.arrows.iter().filter(|(arrow, _)| [arrow.interval.from, arrow.interval.to].contains(&edge));
            let (top, bottom) = users.fold((y, y), |(top, bottom), (_, at)| (top.min(at - 5.0), bottom.max(at + 5.0)));
            if top < bottom {
                self.pen.dashed((x, top), (x, bottom));
            }
        }
    }

    fn crossings(&mut self) {
        for id in self.panel.edge_ids() {
            let edge = self.panel.edge(id);
            let Some((level, (x, y))) = edge.level.zip(self.point(id)).filter(|_| self.lanes[edge.signal.0].ramps)
            else {
                continue;
            };
            self.pen.dot((x, y));
            // The label goes on the side where the waveform is not: outside the ramp's foot, inside its shoulder.
            let foot = self.panel.height(id) < 0.5;
            let on_left = (edge.direction == Direction::On) == foot;
            let down = if y > self.y(edge.signal, 0.5) { -1.0 } else { 8.0 };
            let font = Font { size: 9.0, anchor: if on_left { "end" } else { "start" }, ..Font::SMALL };
            let x = if on_left { x - 4.0 } else { x + 4.0 };
            if on_left || x + text_width("90%", font.size) < WIDTH {
                self.pen.text((x, y + down), font, &level.to_string());
            }
        }
    }

    fn time_axis(&mut self) {
        let y = self.bottom;
        self.pen.line(&[(LEFT, y), (RIGHT, y)], MUTED, 1.0);
        let view = Span::new(self.frame.time(LEFT), self.frame.time(RIGHT));
        let (unit, name) = if view.end.abs().max(view.start.abs()) < Time::ms(10_000) {
            (Time::ms(1), "ms")
        } else {
            (Time::SECOND, "s")
        };
        self.pen.text((0.0, y + 17.0), Font::SMALL, &format!("Time, {name}"));
        let mut taken = 0.0;
        // On a scale that keeps changing, the edges' own times tell more than round ones.
        let mut times: Vec<Time> = self.timeline.edges.iter().filter_map(|edge| edge.time.ok()).collect();
        times.extend(
            times.is_empty().then_some([self.timeline.span.start, self.timeline.span.end]).into_iter().flatten(),
        );
        times.sort();
        let step = if view.length() < Time::ms(50) { Time::us(1) } else { Time::us(100) };
        for time in times {
            let (x, label) = (self.frame.x(time), time.round_to(step).decimal_in(unit));
            let half = text_width(&label, Font::SMALL.size) / 2.0;
            if x - half > taken && x + half < WIDTH {
                self.pen.line(&[(x, y), (x, y + 4.0)], MUTED, 1.0);
                self.pen.text((x, y + 17.0), Font::SMALL.centred(), &label);
                taken = x + half + 6.0;
            }
        }
        for x in self.frame.breaks() {
            self.pen.break_mark((x, y), MUTED);
        }
    }

    /// Returns the height of its last line.
    fn legend(&mut self, mut y: f64) -> f64 {
        let mut x = LEFT;
        let mut entry = |pen: &mut Pen, words: &str, symbol: &dyn Fn(&mut Pen, (f64, f64))| {
            let width = 30.0 + text_width(words, Font::SMALL.size);
            if x + width > WIDTH {
                (x, y) = (LEFT, y + 17.0);
            }
            symbol(pen, (x + 10.0, y - 4.0));
            pen.text((x + 25.0, y), Font::SMALL, words);
            x += width;
        };
        let swatch = |paint: &'static str, opacity: f64| {
            move |pen: &mut Pen, (x, y): (f64, f64)| pen.rect([x - 10.0, x + 10.0], [y - 4.5, y + 4.5], paint, opacity)
        };
        entry(&mut self.pen, "Where the edge may lie (limits in ms)", &swatch(WINDOW, 1.0));
        entry(&mut self.pen, "Not to scale: long stretches are drawn short", &|pen, at| pen.break_mark(at, MUTED));
        if self.lanes.iter().any(|lane| lane.hatched) {
            entry(&mut self.pen, "Toggling", &swatch("url(#toggling)", 1.0));
        }
        if self.lanes.iter().any(|lane| !lane.gaps.is_empty()) {
            entry(&mut self.pen, "No data", &swatch("#d5d9df", 1.0));
        }
        for (finding, _) in broken_rules(self.findings) {
            let words =
                format!("{}: {}", fitted(&finding.id, Font::SMALL.size, 300.0), finding.status.word().to_uppercase());
            entry(&mut self.pen, &words, &swatch(colour_of(finding.status), 0.2));
        }
        y
    }
}
