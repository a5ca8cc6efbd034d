//! One signal's waveform, planned or captured, as a line to draw.

use super::TimeScale;
use crate::capture::{Capture, Trace};
use crate::diagram::{Alignment, cut_to, planned_line, trace_outline};
use crate::measure::Connection;
use crate::panel::{Kind, Role, Signal, SignalId};
use crate::plan::Plan;
use crate::time::{Span, Time};

#[derive(Default)]
pub struct Waveform {
    /// Times in order, and heights from 0 at the bottom of the lane to 1 at its top.
    pub line: Vec<(Time, f64)>,
    /// The height of the line while the signal is off.
    pub off_height: f64,
    /// The lines below the signal's name.
    pub caption: Vec<String>,
    /// Hatching stands for toggling that is not drawn.
    pub hatched: bool,
    pub shows_ramps: bool,
    /// Stretches with no data.
    pub gaps: Vec<Span>,
}

impl Waveform {
    pub fn planned(plan: &Plan, id: SignalId, scale: &TimeScale) -> Self {
        let signal = plan.panel().signal(id);
        let mut line = cut_to(&planned_line(plan, id, Alignment::default()), scale.view(), scale.axis.scale_changes());
        let goes_down_when_on = signal.active_low || (signal.kind == Kind::Rail && signal.volts.nominal() < 0.0);
        if goes_down_when_on {
            for (_, height) in &mut line {
                *height = 1.0 - *height;
            }
        }
        let mut caption = Vec::new();
        match (signal.role, signal.volts.typ) {
            (Role::Output, _) => caption.push("from the panel".to_owned()),
            (Role::Link, _) => caption.push("link state".to_owned()),
            (_, Some(volts)) => caption.push(format!("{volts} V")),
            (_, None) => {}
        }
        if signal.active_low {
            caption.push("active low".to_owned());
        }
        Self {
            line,
            off_height: f64::from(goes_down_when_on),
            caption,
            hatched: signal.kind == Kind::Activity,
            shows_ramps: signal.kind == Kind::Rail,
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
        // A range of at least 1 V keeps a dead channel's noise from looking like a signal.
        let range = (high - low).max(1.0);
        let height = |value: f64| if connection.invert { 1.0 - (value - low) / range } else { (value - low) / range };
        let mut caption = Vec::new();
        if connection.invert {
            caption.push(format!("inverted {}", channel.name));
        } else if channel.name != signal.name {
            caption.push(channel.name.clone());
        }
        if analog {
            // Adding zero turns -0.0 into 0.0.
            caption.push(format!("{:.1} to {high:.1} V", (low * 10.0).round() / 10.0 + 0.0));
        }
        Self {
            line: samples.iter().map(|(time, value)| (*time, height(f64::from(*value)))).collect(),
            off_height: if connection.invert { 0.0 } else { height(0.0) },
            caption,
            hatched: false,
            shows_ramps: analog && signal.kind == Kind::Rail,
            gaps: channel.gaps.clone(),
        }
    }
}
