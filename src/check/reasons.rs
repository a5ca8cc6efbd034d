//! Sentences that say what happened, and what to change or probe.

use super::{Finding, Status};
use crate::measure::{Timeline, Unseen};
use crate::panel::{Direction, EdgeId, Interval, Limits, Panel, Role, SignalId};
use crate::time::{Span, Time};

/// To the microsecond, unless that would hide it.
pub fn shown(time: Time) -> Time {
    if time.abs() < Time::us(100) { time.significant(3) } else { time.round_to(Time::us(1)) }
}

pub fn value_in_words(finding: &Finding) -> String {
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

pub fn hidden_ramp(panel: &Panel, signal: SignalId) -> String {
    let name = &panel.signal(signal).name;
    format!("{name} is on a logic channel, which cannot show a ramp. Capture {name} on an analog channel.")
}

pub fn blind(panel: &Panel, signal: SignalId, gap: Span) -> String {
    let (name, start, end) = (&panel.signal(signal).name, shown(gap.start), shown(gap.end));
    format!(
        "{name} has no data from {start} to {end}, where an edge could hide. Capture it for the whole cycle and within range."
    )
}

pub fn not_probed(panel: &Panel, signal: SignalId) -> String {
    format!("{} is not probed. Probe it, or map its channel.", panel.signal(signal).name)
}

pub fn unseen(panel: &Panel, timeline: &Timeline, id: EdgeId) -> String {
    let (edge, name) = (panel.edge_name(id), &panel.signal(panel.edge(id).signal).name);
    let level = edge.level.map(|level| level.to_string()).unwrap_or_default();
    match timeline.edge(id).time {
        Ok(_) => String::new(),
        Err(Unseen::NotProbed) => not_probed(panel, panel.edge(id).signal),
        Err(Unseen::BeforeStart) => format!("{edge} is before the capture begins. Start it earlier, with {name} off."),
        Err(Unseen::AfterEnd) if edge.next => {
            format!("The capture ends too soon to tell. Go on until {name} comes on again.")
        }
        Err(Unseen::AfterEnd) => format!("{edge} is after the capture ends. Capture for longer."),
        Err(Unseen::NeverOn) => {
            format!("{name} never comes on in this cycle. Check the firmware, the probe and the mapping.")
        }
        Err(Unseen::NeverFell(volts)) => format!(
            "{name} never falls to {level}: it gets no lower than about {volts:.2} V. Add a discharge path, wait longer, \
             or look for an input that feeds it."
        ),
        Err(Unseen::StartedHigh) => format!("{name} was still above {level} when it came on. Let it discharge first."),
        Err(Unseen::Rebounds) => format!(
            "{name} rises above {level} again without coming on. Add a discharge path, or look for an input that feeds it."
        ),
        Err(Unseen::Unsettled) => {
            format!("The capture does not show the level at which {name} settles. Capture for longer.")
        }
        Err(Unseen::InNoise) => format!(
            "{name} stays too near {level} for the crossing to show. Zero the probe's offset, and use a finer range or \
             a bandwidth limit."
        ),
    }
}

/// For a value that is, or may be, outside its limits.
pub fn outside(panel: &Panel, timeline: &Timeline, finding: &Finding, parts: &[Interval], limits: Limits) -> String {
    let (allowed, range) = (limits.allowed().outermost(), finding.bounds.outermost());
    let short = if finding.status == Status::Fail { range.end < allowed.start } else { range.start < allowed.start };
    let what = format!("{} is {} and must be {limits}.", finding.id, value_in_words(finding));
    let by = finding
        .margin
        .filter(|margin| *margin != Time::ZERO)
        .map(|margin| format!(" by {} or more", finding.rounded(-margin)))
        .unwrap_or_default();
    let change = match *parts {
        [part] => remedy(panel, part, short, &by),
        _ => format!("{} one of its parts{by}.", if short { "Lengthen" } else { "Shorten" }),
    };
    let edges = parts.iter().flat_map(|part| [part.from, part.to]);
    let hidden = edges.map(|edge| panel.edge(edge).signal).find(|signal| timeline.signal(*signal).ramp_hidden);
    match (finding.status, hidden.map(|signal| &panel.signal(signal).name)) {
        (Status::Fail, _) => format!("{what} {change}"),
        _ if timeline.planned => format!("{what} The tolerances can take it outside. {change}"),
        (_, Some(name)) => format!(
            "{what} The logic channel hides the ramp of {name}: state the ramp, or capture {name} on an analog channel."
        ),
        (_, None) => format!(
            "{what} The capture cannot tell which side it is on: sample faster and with less noise, or add margin. {change}"
        ),
    }
}

fn remedy(panel: &Panel, part: Interval, short: bool, by: &str) -> String {
    let (from, to) = (panel.edge_name(part.from), panel.edge_name(part.to));
    let name = &to.signal;
    match (panel.is_ramp(part), to.direction, short) {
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
