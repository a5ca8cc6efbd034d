//! Makes a panel's signals from those that a datasheet's rows mention, and names the rows' edges by them.

use super::edges::signal::{Ends, Purpose, SheetEdge, SheetSignal};
use super::facts::Facts;
use super::template;
use crate::panel::{Direction, Edge, EdgeName, Kind, Level, Mark, Role, Signal};

/// The signals of one panel, in the order in which they usually turn on.
pub struct Signals(Vec<(SheetSignal, Signal)>);

impl Signals {
    /// `has_open_rows` adds video and the backlight, so that there are edges to click.
    pub fn new(all_ends: &[&Ends], facts: &Facts, has_open_rows: bool) -> Self {
        let mut mentioned: Vec<SheetSignal> = Vec::new();
        for edge in all_ends.iter().flat_map(|ends| [&ends.from, &ends.to]) {
            match mentioned.iter_mut().find(|old| old.is(&edge.signal)) {
                Some(old) => old.name = old.name.take().or(edge.signal.name.clone()),
                None => mentioned.push(edge.signal.clone()),
            }
        }
        let has = |mentioned: &[SheetSignal], purposes: &[Purpose]| {
            mentioned.iter().any(|signal| purposes.contains(&signal.purpose))
        };
        for (wanted, purposes) in [
            (true, &[Purpose::Supply][..]),
            (has_open_rows, &[Purpose::Video]),
            (has_open_rows, &[Purpose::Backlight, Purpose::BacklightSupply]),
        ] {
            if wanted && !has(&mentioned, purposes) {
                mentioned.push(SheetSignal::unnamed(purposes[0]));
            }
        }
        mentioned.sort_by_key(|signal| signal.purpose);

        let supply_is_the_switch = !has(&mentioned, &[Purpose::Backlight, Purpose::Dimming]);
        let mut signals: Vec<(SheetSignal, Signal)> = Vec::new();
        for sheet in mentioned {
            let mut signal = signal_for(&sheet, facts);
            if sheet.purpose == Purpose::BacklightSupply && supply_is_the_switch {
                // With no enable and no PWM, this supply is what turns the light on.
                let has_ramp = all_ends.iter().any(|ends| ends.is_ramp() && ends.from.signal.is(&sheet));
                let as_step =
                    signal_for(&SheetSignal { purpose: Purpose::Backlight, name: Some("BACKLIGHT".to_owned()) }, facts);
                signal = if has_ramp { Signal { role: Role::Backlight, ..signal } } else { as_step };
            }
            while signals.iter().any(|(_, old)| old.name.eq_ignore_ascii_case(&signal.name)) {
                signal.name.push('2');
            }
            signals.push((sheet, signal));
        }
        // An alias must not be another signal's name.
        let names: Vec<String> = signals.iter().map(|(_, signal)| signal.name.clone()).collect();
        for (_, signal) in &mut signals {
            signal.aliases.retain(|alias| !names.contains(alias));
        }
        Self(signals)
    }

    pub fn list(&self) -> Vec<Signal> {
        self.0.iter().map(|(_, signal)| signal.clone()).collect()
    }

    pub fn edges_of(&self, ends: &Ends) -> Option<[EdgeName; 2]> {
        // Where no level is told, a row starts at the end of one ramp and ends at the start of the other.
        let [start, end] = match (ends.is_ramp(), ends.from.direction, ends.to.direction) {
            (true, direction, _) => [ramp_start(direction), ramp_end(direction)],
            (false, from, to) => [ramp_end(from), ramp_start(to)],
        };
        Some([self.edge_of(&ends.from, start)?, self.edge_of(&ends.to, end)?])
    }

    fn edge_of(&self, edge: &SheetEdge, usual_level: Level) -> Option<EdgeName> {
        let (_, signal) = self.0.iter().find(|(sheet, _)| sheet.is(&edge.signal))?;
        // A level in volts needs the rail's own voltage.
        let is_usable = |level: &Level| match level {
            Level::Percent(_) => true,
            Level::Millivolts(_) => signal.volts.typ.is_some_and(|typ| level.share_of(typ) < 1.0),
        };
        let level = (signal.kind == Kind::Rail).then(|| edge.level.filter(is_usable).unwrap_or(usual_level));
        let mark = (signal.kind == Kind::Event).then_some(Mark::Event);
        Some(Edge { next: edge.next, mark, ..Edge::new(signal.name.clone(), edge.direction, level) })
    }
}

fn ramp_start(direction: Direction) -> Level {
    if direction == Direction::On { Level::LOW } else { Level::HIGH }
}

fn ramp_end(direction: Direction) -> Level {
    if direction == Direction::On { Level::HIGH } else { Level::LOW }
}

fn signal_for(sheet: &SheetSignal, facts: &Facts) -> Signal {
    let (usual_name, kind, role) = match sheet.purpose {
        Purpose::Supply => ("VDD", Kind::Rail, Role::Supply),
        Purpose::OtherRail => ("AVDD", Kind::Rail, Role::Other),
        Purpose::BlackVideo => ("black video starts", Kind::Event, Role::Other),
        Purpose::HotPlug => ("HPD", Kind::Logic, Role::Output),
        Purpose::Aux => ("AUX", Kind::Logic, Role::Link),
        Purpose::Training => ("TRAINING", Kind::Logic, Role::Link),
        Purpose::Video => ("VIDEO", Kind::Activity, Role::Video),
        Purpose::Control => ("ENABLE", Kind::Logic, Role::Enable),
        Purpose::ShowsVideo => ("shows video", Kind::Event, Role::Other),
        Purpose::BacklightSupply => ("VLED", Kind::Rail, Role::BacklightSupply),
        Purpose::Dimming => ("PWM", Kind::Activity, Role::Dimming),
        Purpose::Backlight => ("LED_EN", Kind::Logic, Role::Backlight),
        Purpose::Unknown => ("SIGNAL", Kind::Logic, Role::Other),
    };
    let range = match sheet.purpose {
        Purpose::Supply => facts.supply.as_ref(),
        Purpose::BacklightSupply => facts.backlight_supply.as_ref(),
        _ => None,
    };
    // A range that is given for a rail of another name may be another rail's.
    let range = range.filter(|range| sheet.name.as_ref().is_none_or(|name| *name == range.name));
    let name = sheet.name.as_deref().or(range.map(|range| range.name.as_str())).unwrap_or(usual_name);
    let mut signal =
        Signal { role, volts: range.map(|range| range.volts).unwrap_or_default(), ..Signal::new(name, kind) };
    // The templates know what engineers call each of the usual signals in a capture.
    if let Some(usual) =
        usual_signals().into_iter().find(|usual| usual.role == role && role != Role::Link && role != Role::Other)
    {
        signal.aliases = [vec![usual.name], usual.aliases].concat();
    }
    signal
}

/// The signals that a user can add to a panel with one click.
pub fn common_signals() -> Vec<Signal> {
    let mut signals = usual_signals();
    signals.push(Signal { role: Role::Enable, ..Signal::new("DISP", Kind::Logic) });
    signals
}

/// One signal for each role that the templates have.
fn usual_signals() -> Vec<Signal> {
    let mut usual: Vec<Signal> = Vec::new();
    for signal in template::all().into_iter().flat_map(|template| template.signals) {
        if usual.iter().all(|old| old.role != signal.role) {
            usual.push(signal);
        }
    }
    usual
}
