//! One signal's waveform, planned or captured, as a line to draw.

use crate::capture::{Capture, Trace};
use crate::diagram::trace_outline;
use crate::measure::Connection;
use crate::panel::{Kind, Role, Signal, SignalId};
use crate::plan::Plan;
use crate::time::{Span, Time};

#[derive(Default)]
pub struct Lane {
    /// Times in order, and heights from 0 at the bottom of the lane to 1 at its top.
    pub line: Vec<(Time, f64)>,
    /// The height of 0 V.
    pub base: f64,
    /// Under the signal's name.
    pub caption: Vec<String>,
    /// It stands for toggling that is not drawn.
    pub hatched: bool,
    /// Its ramps show, so their crossings are marked.
    pub ramps: bool,
    /// Stretches with no data.
    pub gaps: Vec<Span>,
}

impl Lane {
    /// `borders` are times in order, from one side of the picture to the other, with every change of scale.
    pub fn planned(plan: &Plan, id: SignalId, borders: &[Time]) -> Self {
        let (panel, signal) = (plan.panel(), plan.panel().signal(id));
        let once = plan.outline(id);
        // Of the next cycle, only what comes up to the supply's ramp belongs in the picture.
        let again = once.first().is_some_and(|first| first.0 <= plan.time(panel.cycle().from))
            || panel.edges().iter().any(|edge| edge.next && edge.signal == id);
        let period = plan.length(panel.cycle());
        let next = once.iter().take(once.len() / 2).filter(|_| again).map(|(time, height)| (*time + period, *height));
        let negative = signal.kind == Kind::Rail && signal.volts.nominal() < 0.0;
        let mut corners: Vec<(Time, f64)> = once.iter().copied().chain(next).collect();
        corners.sort_by_key(|corner| corner.0);
        corners.iter_mut().filter(|_| negative).for_each(|corner| corner.1 = 1.0 - corner.1);
        let whole = Self { line: corners, ..Self::default() };
        let inside = |time: Time| borders.first().is_some_and(|first| *first < time) && Some(&time) < borders.last();
        let is_corner = |time: Time| whole.line.iter().any(|corner| corner.0 == time);
        let mut line: Vec<(Time, f64)> = whole.line.iter().copied().filter(|corner| inside(corner.0)).collect();
        line.extend(borders.iter().filter(|time| !is_corner(**time)).map(|time| (*time, whole.height_at(*time))));
        line.sort_by_key(|corner| corner.0);
        let caption = match signal.role {
            Role::Output => Some("from the panel".to_owned()),
            _ => signal.volts.typ.map(|volts| format!("{volts} V")),
        };
        Self {
            line,
            base: f64::from(negative),
            caption: Vec::from_iter(caption),
            hatched: signal.kind == Kind::Activity,
            ramps: signal.kind == Kind::Rail,
            gaps: Vec::new(),
        }
    }

    /// `borders` are the times between the picture's columns.
    pub fn captured(capture: &Capture, connection: Option<&Connection>, signal: &Signal, borders: &[Time]) -> Self {
        let Some((connection, channel)) = connection.and_then(|c| Some((c, capture.channels.get(c.channel)?))) else {
            return Self { caption: vec!["not probed".to_owned()], ..Self::default() };
        };
        let samples = trace_outline(channel, borders);
        let analog = matches!(channel.trace, Trace::Analog(_));
        let values = || samples.iter().map(|sample| f64::from(sample.1));
        let (low, high) = (values().fold(0.0, f64::min), values().fold(0.0, f64::max));
        // A dead channel's noise is not blown up to look like a signal.
        let range = (high - low).max(1.0);
        let height = |value: f64| if connection.invert { 1.0 - (value - low) / range } else { (value - low) / range };
        let mut caption = vec![format!("{}{}", if connection.invert { "inverted " } else { "" }, channel.name)];
        caption.retain(|name| *name != signal.name);
        caption.extend(analog.then(|| format!("{:.1} to {:.1} V", (low * 10.0).round() / 10.0 + 0.0, high)));
        Self {
            line: samples.iter().map(|(time, value)| (*time, height(f64::from(*value)))).collect(),
            base: if connection.invert { 0.0 } else { height(0.0) },
            caption,
            hatched: false,
            ramps: analog && signal.kind == Kind::Rail,
            gaps: channel.gaps.clone(),
        }
    }

    pub fn height_at(&self, time: Time) -> f64 {
        let next = self.line.partition_point(|point| point.0 <= time);
        match (next.checked_sub(1).map(|at| self.line[at]), self.line.get(next)) {
            (Some((t0, h0)), Some(&(t1, h1))) => h0 + (h1 - h0) * (time - t0).ratio(t1 - t0),
            (before, after) => before.or(after.copied()).map_or(0.0, |point| point.1),
        }
    }
}
