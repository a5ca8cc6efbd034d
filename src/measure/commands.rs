//! Commands and events as signals. Each time that one happens is an on-period of no length.

use super::bus::{self, Decoded};
use super::signal::MeasuredSignal;
use super::track::{Period, Track};
use crate::panel::{Panel, SignalId};
use crate::time::Span;
use crate::timeline::{Moment, OnPeriod, ProbeFault, Probing, SentCommand};

/// `None` for a moment that the record does not show.
pub fn instant(moment: Moment) -> Option<Period> {
    let time = moment.time.ok()?;
    Some(OnPeriod::between(moment, moment, Span::new(time, time)).into())
}

/// Every command of the capture, in order. If the bus can be decoded, each command that has a code is taken from
/// there, and is put into `signals`. Otherwise only those that a GPIO marks are known.
pub fn find(panel: &Panel, signals: &mut [Option<MeasuredSignal>]) -> Vec<SentCommand> {
    let (Some(lines), Some(decoded)) = (panel.spi(), bus::decode(panel, signals)) else {
        return marked(panel, signals);
    };
    let commands: Vec<SignalId> = panel.commands().collect();
    for &id in &commands {
        if let (Some(code), Some(clock)) = (panel.signal(id).code, &signals[lines.clock.0]) {
            signals[id.0] = Some(from_bus(id, code, clock, &decoded));
        }
    }
    if let Some(clock) = signals[lines.clock.0].as_mut().filter(|_| decoded.is_too_slow) {
        clock.probing = Probing::Faulty(ProbeFault::SampledTooSlowly);
    }
    let sent = |&(code, at): &(u8, Moment)| {
        let signal = commands.iter().copied().find(|id| panel.signal(*id).code == Some(code));
        SentCommand { at, code: Some(code), signal }
    };
    decoded.commands.iter().map(sent).collect()
}

fn from_bus<'a>(id: SignalId, code: u8, clock: &MeasuredSignal<'a>, decoded: &Decoded) -> MeasuredSignal<'a> {
    let mut command = MeasuredSignal::unread(id, Default::default(), clock.channel, Default::default());
    let times = decoded.commands.iter().filter(|(other, _)| *other == code);
    let periods = times.filter_map(|(_, at)| instant(*at)).collect();
    command.track = Track { doubtful_lows: decoded.unclear.clone(), ..Track::of(periods, clock.channel.span) };
    if decoded.is_too_slow {
        command.probing = Probing::Faulty(ProbeFault::SampledTooSlowly);
    }
    command
}

fn marked(panel: &Panel, signals: &[Option<MeasuredSignal>]) -> Vec<SentCommand> {
    let mut sent = Vec::new();
    for marker in panel.commands().filter_map(|id| signals[id.0].as_ref()).filter(|marker| marker.is_trusted()) {
        for period in &marker.track.periods {
            sent.push(SentCommand { at: period.edges.on, code: panel.signal(marker.id).code, signal: Some(marker.id) });
        }
    }
    sent.sort_by_key(SentCommand::time);
    sent
}
