//! Sentences that say what was found, and what to change or probe. Most functions return those two.

use super::finding::Explanation;
use super::intervals::Case;
use super::{Finding, Status};
use crate::panel::{Direction, EdgeId, EdgeName, Interval, Kind, Mark, Panel, Role, SignalId};
use crate::time::{Span, Time};
use crate::timeline::{ProbeFault, Unseen};

/// To the microsecond, unless that would hide it.
pub fn shown(time: Time) -> Time {
    if time.abs() < Time::us(100) { time.significant(3) } else { time.round_to(Time::us(1)) }
}

/// A time on the capture's axis, finely enough to find the place.
pub fn instant(time: Time) -> Time {
    time.round_to(Time::us(100))
}

/// Such as `for 2 ms at 450 ms`.
pub fn during(span: Span) -> String {
    format!("for {} at {}", span.length().significant(2), instant(span.start))
}

/// Such as `A, B and C`.
pub fn listed(names: &[impl AsRef<str>]) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match names.split_last() {
        None => String::new(),
        Some((only, [])) => (*only).to_owned(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    }
}

pub fn names(panel: &Panel, signals: &[SignalId]) -> String {
    listed(&signals.iter().map(|signal| &panel.signal(*signal).name).collect::<Vec<_>>())
}

pub fn value(finding: &Finding) -> String {
    match (finding.value, finding.bounds.low.map(shown), finding.bounds.high.map(shown)) {
        (_, Some(low), Some(high)) if low != high && finding.status == Status::Marginal => {
            format!("between {low} and {high}")
        }
        (Some(value), ..) => finding.rounded(value).to_string(),
        (None, Some(low), Some(high)) => format!("between {low} and {high}"),
        (None, Some(low), None) => format!("at least {low}"),
        (None, None, Some(high)) => format!("at most {high}"),
        (None, None, None) => "unknown".to_owned(),
    }
}

pub fn hidden_ramp(panel: &Panel, signal: SignalId) -> (String, String) {
    let name = &panel.signal(signal).name;
    (
        format!("{name} is on a logic channel, which cannot show a ramp."),
        format!("Capture {name} on an analog channel."),
    )
}

pub fn hidden_pulses(panel: &Panel, signal: SignalId) -> (String, String) {
    let name = &panel.signal(signal).name;
    (
        format!(
            "The outermost pulses of {name} are about one sample wide, so more of them may lie between the samples."
        ),
        "Sample faster, or test without a fade and at a higher brightness.".to_owned(),
    )
}

pub fn blind(panel: &Panel, signal: SignalId, gap: Span) -> (String, String) {
    let (name, start, end) = (&panel.signal(signal).name, shown(gap.start), shown(gap.end));
    (
        format!("The capture does not show {name} from {start} to {end}, where an edge could hide."),
        "Capture it for the whole cycle, within range, and with several samples in each pulse.".to_owned(),
    )
}

pub fn not_probed(panel: &Panel, id: SignalId) -> (String, String) {
    let signal = panel.signal(id);
    let name = &signal.name;
    let advice = match (signal.kind, panel.spi().filter(|_| signal.code.is_some())) {
        (Kind::Command, Some(bus)) => format!("Probe {} to decode it.", names(panel, &[bus.clock, bus.data, bus.dc])),
        (Kind::Command, None) => format!("Raise a GPIO when it is sent, and map that as {name}."),
        _ if signal.role == Role::Link => format!("Set a GPIO high while it lasts, and map that as {name}."),
        _ => "Probe it, or map its channel.".to_owned(),
    };
    (format!("{name} is not probed."), advice)
}

pub fn bad_probe(panel: &Panel, signal: SignalId, fault: ProbeFault) -> (String, String) {
    let name = &panel.signal(signal).name;
    match fault {
        ProbeFault::Clipped { volts } => (
            format!("{name} is clipped at {volts:.2} V: it runs off the instrument's range."),
            "Turn up that channel's volts/div, or move its offset, until the whole trace is on the screen.".to_owned(),
        ),
        ProbeFault::SampledTooSlowly => (
            "The commands cannot be decoded: the bus does not show whole, clear bytes.".to_owned(),
            "Sample at four times the SPI clock or more, or slow the clock for this test. Check the mapping too."
                .to_owned(),
        ),
        ProbeFault::AcCoupled => (
            format!("{name} is AC-coupled, so its level and its edges are lost."),
            "Set that channel's coupling to DC.".to_owned(),
        ),
    }
}

/// Why an edge of a case is not seen.
pub fn unseen(case: &Case, id: EdgeId) -> (String, String) {
    let panel = case.panel;
    let (edge, signal) = (panel.edge_name(id), panel.edge(id).signal);
    let name = &panel.signal(signal).name;
    let level = edge.level.map(|level| level.to_string()).unwrap_or_default();
    let (found, advice) = match case.moment(id).time {
        Ok(_) => (String::new(), ""),
        Err(Unseen::NotProbed) if case.ends_at_any_command && case.timeline.signal(signal).is_known() => {
            let unknown = panel.commands().find(|command| !case.timeline.signal(*command).is_known());
            return not_probed(panel, unknown.unwrap_or(signal));
        }
        Err(Unseen::NotProbed) => return not_probed(panel, signal),
        Err(why @ (Unseen::BeforeStart | Unseen::AfterEnd | Unseen::NeverOn)) if edge.mark.is_some() => {
            let is_any = case.ends_at_any_command && case.parts.iter().any(|part| part.to == id);
            let what = if is_any { "the command that follows" } else { name };
            let advice = match why {
                Unseen::NeverOn => "Check the firmware, the probes and the mapping.",
                _ => "Capture from before power-on until after power-off.",
            };
            (format!("The capture does not show {what}."), advice)
        }
        Err(Unseen::NoPulse) => (
            format!("{name} comes on without the pulse that the datasheet draws."),
            "Add the pulse to the firmware. If it is there, sample fast enough to show it.",
        ),
        Err(Unseen::LevelNotReached) => (
            format!("{name} does not reach the level at which the datasheet reads this edge."),
            "Check the probe's scale, then the driver's I/O voltage.",
        ),
        Err(Unseen::BadProbe(fault)) => return bad_probe(panel, signal, fault),
        Err(Unseen::BeforeStart) => {
            return (format!("{edge} is before the capture begins."), format!("Start it earlier, with {name} off."));
        }
        Err(Unseen::AfterEnd) if edge.next => {
            return ("The capture ends too soon to tell.".to_owned(), format!("Go on until {name} comes on again."));
        }
        Err(Unseen::AfterEnd) => (format!("{edge} is after the capture ends."), "Capture for longer."),
        Err(Unseen::NeverOn) => match case.switching {
            Some((interval, [_, to])) => {
                let (later, at) = (panel.edge_name(interval.to).signal, instant(to.place().unwrap_or_default()));
                return (format!("{later} comes on at {at}, while {name} is off."), format!("Switch {name} on first."));
            }
            None => (format!("{name} never comes on in this cycle."), "Check the firmware, the probe and the mapping."),
        },
        Err(Unseen::NeverFell(volts)) => (
            format!("{name} never falls to {level}: it gets no lower than about {volts:.2} V."),
            "Add a discharge path, wait longer, or look for an input that feeds it.",
        ),
        Err(Unseen::StartedHigh(volts)) => (
            format!("{name} was at {volts:.2} V, above {level}, when it came on."),
            "Let it discharge first, or look for an input that feeds it.",
        ),
        Err(Unseen::Rebounds) => (
            format!("{name} rises above {level} again without coming on."),
            "Add a discharge path, or look for an input that feeds it.",
        ),
        Err(Unseen::Unsettled) => {
            (format!("The capture does not show the level at which {name} settles."), "Capture for longer.")
        }
        Err(Unseen::InNoise) => (
            format!("{name} stays too near {level} to tell on which side it is: a scope's zero may be off either way."),
            "Discharge it further, or zero the probe and use a finer range.",
        ),
    };
    (found, advice.to_owned())
}

/// For a value that is, or may be, outside its limits.
pub fn outside_limits(case: &Case, finding: &Finding) -> Explanation {
    let Case { panel, timeline, parts, limits, switching, .. } = *case;
    let (allowed, range) = (limits.allowed().outermost(), finding.bounds.outermost());
    let is_short = if finding.status == Status::Fail { range.end < allowed.start } else { range.start < allowed.start };
    let when =
        switching.and_then(|(_, [_, to])| to.place()).map(|at| format!(" at {}", instant(at))).unwrap_or_default();
    let found = format!("{} is {}{when} and must be {limits}.", finding.id, value(finding));
    let margin = finding.margin.filter(|margin| *margin != Time::ZERO);
    let by = margin.map(|margin| format!(" by {} or more", finding.rounded(-margin))).unwrap_or_default();
    let (change, happened) = match *parts {
        [part] if case.ends_at_any_command => {
            let how = if is_short { "Lengthen" } else { "Shorten" };
            (
                format!("{how} the wait from {} to the next command{by}.", panel.edge_name(part.from)),
                happened(case, part, finding),
            )
        }
        [part] => (remedy(panel, part, is_short, &by), happened(case, part, finding)),
        _ => (format!("{} one of its parts{by}.", if is_short { "Lengthen" } else { "Shorten" }), String::new()),
    };
    let hidden = case.edges().map(|edge| panel.edge(edge).signal).find(|signal| timeline.signal(*signal).ramp_hidden);
    let advice = match (finding.status, hidden.map(|signal| &panel.signal(signal).name)) {
        (Status::Fail, _) => change,
        _ if timeline.planned => format!("The tolerances can take it outside. {change}"),
        (_, Some(name)) => {
            format!(
                "The logic channel hides the ramp of {name}: state the ramp, or capture {name} on an analog channel."
            )
        }
        (_, None) => {
            format!(
                "The capture cannot tell which side it is on: sample faster and with less noise, or add margin. {change}"
            )
        }
    };
    Explanation { found, advice, happened, ..Explanation::default() }
}

/// Such as `LED_EN came on at 380 ms, 121 ms after LVDS came on.`
fn happened(case: &Case, part: Interval, finding: &Finding) -> String {
    let (from, to) = (case.panel.edge_name(part.from), case.panel.edge_name(part.to));
    let (Some(value), Ok(at)) = (finding.value, case.moment(part.to).time) else { return String::new() };
    let (length, at) = (finding.rounded(value.abs()), instant(at));
    let action = |edge: &EdgeName| match (edge.mark, edge.direction) {
        (Some(Mark::Event), _) => format!("\"{}\" happened", edge.signal),
        (Some(_), _) => format!("{} was sent", edge.signal),
        (None, Direction::On) => format!("{} came on", edge.signal),
        (None, Direction::Off) => format!("{} went off", edge.signal),
    };
    let sent = case.timeline.commands.iter().find(|command| command.at == case.moment(part.to));
    let order = if value < Time::ZERO { "before" } else { "after" };
    if let Some(command) = sent.filter(|_| case.ends_at_any_command) {
        format!("The command {} was sent at {at}, {length} after {}.", command.name(case.panel), action(&from))
    } else if case.panel.is_ramp(part) {
        format!("{} took {length} to {}, at {at}.", to.signal, to.direction.ramp_word())
    } else if to.signal == from.signal && to.mark.is_none() && from.direction > to.direction {
        format!("{} came on again at {at}, after {length} off.", to.signal)
    } else {
        format!("{} at {at}, {length} {order} {}.", action(&to), action(&from))
    }
}

fn remedy(panel: &Panel, part: Interval, is_short: bool, by: &str) -> String {
    let (from, to) = (panel.edge_name(part.from), panel.edge_name(part.to));
    let name = &to.signal;
    match (panel.is_ramp(part), to.direction, is_short) {
        (true, Direction::On, true) => format!("Slow the rise of {name}, such as with a longer soft start."),
        (true, Direction::On, false) => {
            format!("Speed up the rise of {name}: a shorter soft start, or less capacitance.")
        }
        (true, Direction::Off, true) => format!("Slow the fall of {name}, such as with a weaker discharge."),
        (true, Direction::Off, false) => format!("Speed up the fall of {name}: add a discharge path."),
        _ if panel.signal(panel.edge(part.to).signal).role == Role::Output => {
            format!("The panel drives {name}: check its supply and its cable.")
        }
        (false, _, true) if to.next => format!("Keep {name} off longer{by}."),
        (false, _, true) => format!("Lengthen the wait from {from} to {to}{by}."),
        (false, _, false) => format!("Shorten the wait from {from} to {to}{by}."),
    }
}
