//! What a board did in one cycle that a good board does not do. An event is a cause only if results follow from it.

use super::causes::{Cause, CauseKind};
use super::signals::{gap_after_cycle, gap_between, has_only_the_supply, needing, on_through, own_fault, stays_off};
use super::words::{self, during, instant};
use crate::panel::{Kind, Panel, Role, SignalId};
use crate::time::{Span, Time};
use crate::timeline::{Excursion, Quantity, Timeline};

/// No firmware means to switch a supply off for less than this, so it is a dropout even if nothing else is probed.
const LONGEST_DROPOUT: Time = Time::ms(20);
/// A load that came on no longer ago than this may have pulled a rail down.
const LONGEST_INRUSH: Time = Time::ms(10);

pub(super) struct Event {
    pub kind: CauseKind,
    pub signal: SignalId,
    pub span: Span,
    pub text: String,
}

/// `cycle` is the cycle's number. The events that explain most come first.
pub(super) fn of(panel: &Panel, timeline: &Timeline, cycle: usize) -> Vec<Event> {
    let finder = Finder { panel, timeline };
    // Signals that had not come on yet when the supply dropped out are no event of their own.
    let mut events =
        finder.supply_dropout().map_or_else(|| finder.signals_that_stay_off(cycle), |dropout| vec![dropout]);
    events.extend(panel.signal_ids().filter_map(|signal| finder.bad_probe(signal)));
    for signal in panel.switched_signals() {
        events.extend(finder.dips(signal));
        events.extend(finder.rests(signal));
        events.extend(finder.stray_pulses(signal));
        events.extend(finder.gaps(signal));
    }
    events.sort_by_key(|event| event.kind);
    events
}

/// A sentence for each signal that goes off and on again where that is no cause. It breaks no limit, or follows from
/// another event, but a user who looks for a flicker wants to know of it.
pub(super) fn other_gaps(panel: &Panel, cycles: &[Timeline], causes: &[Cause]) -> Vec<String> {
    let is_cause =
        |gap: &Event| causes.iter().any(|cause| cause.signal == Some(gap.signal) && cause.span.overlaps(gap.span));
    let in_words = |signal: SignalId| {
        let gaps = cycles.iter().flat_map(|timeline| Finder { panel, timeline }.gaps(signal));
        let mut gaps = gaps.filter(|gap| !is_cause(gap));
        let first = gaps.next()?;
        let more = match gaps.count() {
            0 => String::new(),
            count => format!(" It did so {} times in all.", count + 1),
        };
        Some(format!("{}{more} Make sure that the board means to do this.", first.text))
    };
    panel.switched_signals().filter_map(in_words).collect()
}

struct Finder<'a> {
    panel: &'a Panel,
    timeline: &'a Timeline,
}

impl Finder<'_> {
    fn name(&self, signal: SignalId) -> &str {
        &self.panel.signal(signal).name
    }

    /// Such as `, with video and backlight on`.
    fn with_others_on(&self, signal: SignalId, span: Span) -> String {
        let is_on = |other: &SignalId| *other != signal && self.timeline.signal(*other).is_on_in(span);
        let on: Vec<SignalId> = needing(self.panel, signal).into_iter().filter(is_on).collect();
        let has = |role| on.iter().any(|other| self.panel.signal(*other).role == role);
        let others = match (has(Role::Video), has(Role::Backlight)) {
            (true, true) => "video and backlight".to_owned(),
            (false, true) => "the backlight".to_owned(),
            _ if on.is_empty() => return String::new(),
            _ => words::names(self.panel, &on),
        };
        format!(", with {others} on")
    }

    /// The other signal that came on just before `time`, and how long before.
    fn last_to_come_on(&self, rail: SignalId, time: Time) -> Option<(Time, SignalId)> {
        let others = self.panel.switched_signals().filter(|signal| *signal != rail);
        let starts = others.flat_map(|signal| {
            self.timeline
                .signal(signal)
                .periods
                .iter()
                .filter_map(move |period| Some((time - period.on.time.ok()?, signal)))
        });
        starts.filter(|(since, _)| (Time::ZERO..=LONGEST_INRUSH).contains(since)).min_by_key(|(since, _)| *since)
    }

    fn drop_of(&self, rail: SignalId, span: Span, volts: Option<f64>) -> Event {
        let how_far =
            volts.map_or("out".to_owned(), |volts| format!("to {:.1} V", (volts * 10.0).round() / 10.0 + 0.0));
        let mut text =
            format!("{} dropped {how_far} {}{}.", self.name(rail), during(span), self.with_others_on(rail, span));
        if let Some((since, load)) = self.last_to_come_on(rail, span.start) {
            text += &format!(" It began {} after {} came on.", since.significant(2), self.name(load));
        }
        Event { kind: CauseKind::Dropout, signal: rail, span, text }
    }

    fn supply_dropout(&self) -> Option<Event> {
        let (supply, (gap, volts)) = (self.panel.supply(), gap_after_cycle(self.panel, self.timeline)?);
        let others_stay_on = !on_through(self.timeline, &needing(self.panel, supply), gap).is_empty();
        (others_stay_on || gap.length() < LONGEST_DROPOUT).then(|| self.drop_of(supply, gap, volts))
    }

    fn dips(&self, rail: SignalId) -> impl Iterator<Item = Event> {
        self.timeline.signal(rail).dips.iter().map(move |dip| self.drop_of(rail, dip.span, Some(dip.volts)))
    }

    /// Where a signal goes off and on again.
    fn gaps(&self, signal: SignalId) -> Vec<Event> {
        let mut events = Vec::new();
        let meant_pulses = self.panel.on_periods(signal).len() - 1;
        for pair in self.timeline.signal(signal).periods.windows(2).skip(meant_pulses) {
            let span = gap_between(self.panel, signal, &pair[0], &pair[1]);
            let others = self.with_others_on(signal, span);
            events.push(match self.panel.signal(signal).kind {
                Kind::Rail if !others.is_empty() => self.drop_of(signal, span, pair[0].volts_after),
                kind => {
                    let verb = if kind == Kind::Activity { "stopped" } else { "went off" };
                    let text = format!("{} {verb} {}{others}.", self.name(signal), during(span));
                    Event {
                        kind: if others.is_empty() { CauseKind::Restart } else { CauseKind::Gap },
                        signal,
                        span,
                        text,
                    }
                }
            });
        }
        events
    }

    /// On-periods that lie wholly in an off time of the supply.
    fn stray_pulses(&self, signal: SignalId) -> Vec<Event> {
        let supply = self.timeline.signal(self.panel.supply());
        let periods = self.timeline.signal(signal).driven.iter().map(|period| period.span);
        let is_stray = |span: &Span| supply.is_known() && !supply.nearby.iter().any(|on| on.span.overlaps(*span));
        let event = |span: Span| {
            let text = format!(
                "{} was on {}, while {} was off.",
                self.name(signal),
                during(span),
                self.name(self.panel.supply())
            );
            Event { kind: CauseKind::StrayPulse, signal, span, text }
        };
        periods.filter(is_stray).map(event).collect()
    }

    fn rests(&self, rail: SignalId) -> impl Iterator<Item = Event> {
        self.timeline.signal(rail).not_off.iter().map(move |Excursion { span, volts, .. }| {
            let name = self.name(rail);
            let mut text = format!("{name} stayed at {volts:.2} V {}, instead of going off.", during(*span));
            match self.inputs_above(*volts, *span)[..] {
                [] => {}
                [input] => text += &format!(" {} was high then, and may feed it.", self.name(input)),
                ref inputs => {
                    text += &format!(" {} were high then, and may feed it.", words::names(self.panel, inputs))
                }
            }
            Event { kind: CauseKind::NotOff, signal: rail, span: *span, text }
        })
    }

    /// The inputs that are on, or at more than `volts`, in the middle of `span`.
    fn inputs_above(&self, volts: f64, span: Span) -> Vec<SignalId> {
        let middle = span.start + span.length() / 2;
        let feeds = |signal: &SignalId| {
            let (definition, history) = (self.panel.signal(*signal), self.timeline.signal(*signal));
            let is_driven = history.nearby.iter().chain(&history.driven).any(|period| period.span.contains(middle));
            let floats_higher = history.readings.iter().any(|reading| {
                reading.quantity == Quantity::Low
                    && reading.value > volts
                    && reading.during.is_some_and(|it| it.contains(middle))
            });
            matches!(definition.kind, Kind::Logic | Kind::Activity)
                && !matches!(definition.role, Role::Output | Role::Link)
                && (is_driven || floats_higher)
        };
        self.panel.switched_signals().filter(feeds).collect()
    }

    fn signals_that_stay_off(&self, cycle: usize) -> Vec<Event> {
        let (panel, supply) = (self.panel, self.panel.supply());
        let span = self.timeline.signal(supply).periods.first().map_or(self.timeline.span, |period| period.span);
        if self.timeline.supply_only {
            return Vec::new();
        }
        if has_only_the_supply(panel, self.timeline) {
            let text = format!(
                "Only {} came on, {}. If the board means to do that, as for an EDID read, add --supply-only {cycle}.",
                self.name(supply),
                during(span)
            );
            return vec![Event { kind: CauseKind::SupplyOnly, signal: supply, span, text }];
        }
        let event = |signal: SignalId| {
            let what = if panel.signal(signal).kind == Kind::Command { "was not sent" } else { "did not come on" };
            let text = format!("{} {what} in the cycle that began at {}.", self.name(signal), instant(span.start));
            Event { kind: CauseKind::StaysOff, signal, span, text }
        };
        panel.switched_signals().filter(|signal| stays_off(panel, self.timeline, *signal)).map(event).collect()
    }

    fn bad_probe(&self, signal: SignalId) -> Option<Event> {
        let fault = own_fault(self.panel, self.timeline, signal)?;
        let (found, advice) = words::bad_probe(self.panel, signal, fault);
        Some(Event { kind: CauseKind::BadProbe, signal, span: self.timeline.span, text: format!("{found} {advice}") })
    }
}
